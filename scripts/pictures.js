// Redraws the manual's pictures with the built editor and package.
import { readFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import sharp from 'sharp';
import { serveCheckout, serveFolder } from '../e2e/support/server.js';
import { launchOptions } from './browser.js';
import { drawDitherFigure } from './dither-figure.js';

await drawDitherFigure('docs/figures/dither.png');

const save = (png, name) =>
  sharp(png)
    .jpeg({ quality: 86, chromaSubsampling: '4:4:4', mozjpeg: true })
    .toFile(`docs/figures/${name}.jpg`);

const [site, checkout] = await Promise.all([serveFolder('site'), serveCheckout()]);
const browser = await chromium.launch(launchOptions());
try {
  const page = await browser.newPage({ viewport: { width: 1280, height: 840 } });
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const rest = () => page.waitForSelector('#stage[aria-busy=false]');
  await page.goto(site.origin);
  await rest();
  await page.getByLabel('File format').selectOption('PNG');
  const [download] = await Promise.all([page.waitForEvent('download'), press('Export')]);
  const harbour = readFileSync(await download.path()).toString('base64');

  await page.reload();
  await rest();
  await press('Focus');
  await press('Hide');
  const { x, y, width, height } = await page.locator('#checkerboard').boundingBox();
  await page.mouse.move(x + 0.12 * width, y + 0.46 * height);
  await page.mouse.down();
  await page.mouse.move(x + 0.3 * width, y + 0.62 * height, { steps: 4 });
  await page.mouse.up();
  // Lit windows on plain walls pass for text.
  await page.getByLabel('Solid colour').uncheck();
  await rest();
  await save(await page.screenshot(), 'editor');

  await page.goto(`${checkout.origin}/fabric7/page?script=scripts/showcase.js`);
  const showcase = await page.evaluate(
    async ([module, url]) => (await import(module)).drawShowcase(url),
    ['/fabric7/scripts/showcase.js', `data:image/png;base64,${harbour}`],
  );
  await save(Buffer.from(showcase.split(',')[1], 'base64'), 'showcase');
} finally {
  await browser.close();
  site.close();
  checkout.close();
}
