// The claim of docs/visual-testing.md that screenshots repeat. Its recipe runs in package/.
import { expect } from '@playwright/test';
import { test as base } from '../support/fixtures.js';

const test = base.extend({
  baseURL: ({ origin }, use) => use(`${origin}/fabric7/page?script=e2e/example/scene.js`),
});

// toHaveScreenshot would retry until the picture matches, so this takes each screenshot once.
test(
  'it gives the same screenshot 50 times in a row on a slow processor',
  { tag: '@long' },
  async ({ page }) => {
    test.setTimeout(900_000);
    const session = await page.context().newCDPSession(page);
    for (let run = 0; run < 50; run++) {
      await session.send('Emulation.setCPUThrottlingRate', { rate: 2 + (run % 5) });
      await page.goto('');
      await page.waitForFunction(() => 'settled' in window);
      await page.getByRole('slider', { name: 'Radius' }).fill('24');
      await page.evaluate('settled()');
      const screenshot = await page.screenshot({ clip: { x: 8, y: 8, width: 320, height: 240 } });
      expect(screenshot).toMatchSnapshot('scene.png', { threshold: 0 });
    }
  },
);
