// Glass beside Chromium's own `backdrop-filter`, in screenshots of one page.
import { expect } from '@playwright/test';
import { difference } from '../src/testing/reference.js';
import { test } from './support/fixtures.js';
import { decode } from './support/png.js';

test("mirrored, saturated glass looks like CSS's", async ({ page, origin }) => {
  await page.goto(`${origin}/fabric7/page?script=e2e/support/groups.js`);
  await page.evaluate(async () => {
    const { pane, photo, stageOf } = await import('/fabric7/e2e/support/groups.js');
    document.body.style.margin = '0';
    const glass = pane({ backdropEdge: 'mirror', backdropSaturation: 1.4 });
    for (const objects of [[photo(), glass], [photo()]]) stageOf(objects).renderAll();
    const box = document.body.appendChild(document.createElement('div'));
    box.style.cssText =
      'position: absolute; left: 50px; top: 200px; width: 100px; height: 80px; backdrop-filter: blur(8px) saturate(1.4)';
  });
  const shotAt = async (y) =>
    decode(await page.screenshot({ clip: { x: 50, y, width: 100, height: 80 } }));
  const { max, mean } = difference(await shotAt(40), await shotAt(200));
  // Chromium's blur is three box blurs.
  expect(max).toBeLessThan(16);
  expect(mean).toBeLessThan(2.5);
});
