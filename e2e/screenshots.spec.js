import { expect } from '@playwright/test';
import { test } from './support/fixtures.js';

for (const row of ['radii', 'edges', 'alpha', 'selective']) {
  test(`the canvas matches its baseline: ${row}`, async ({ page, origin }) => {
    await page.goto(`${origin}/fabric7/page?script=e2e/support/gallery.js`);
    await page.evaluate((name) => window.show(name), row);
    await expect(page.locator('.lower-canvas')).toHaveScreenshot(`${row}.png`);
  });
}
