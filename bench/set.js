// npm run bench:set    takes 10 and then 100 photos of 12 MP through the editor; rewrites its table
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { asSharp } from '../e2e/support/png.js';
import { serveFolder } from '../e2e/support/server.js';
import { launchOptions } from '../scripts/browser.js';
import { printSections, table, writeSections } from './markdown.js';
import { pictureOf, timed } from './method.js';

const COUNTS = [10, 100];
const FOLDER = 'generated/set';
const SAMPLE_MS = 500;

/** Copies of one JPEG, each with other bytes after its end. */
async function writePhotos(count) {
  const jpeg = await asSharp(pictureOf(12)).jpeg({ quality: 85 }).toBuffer();
  mkdirSync(FOLDER, { recursive: true });
  return Array.from({ length: count }, (_, n) => {
    const path = `${FOLDER}/${n}.jpg`;
    writeFileSync(path, jpeg);
    appendFileSync(path, `photo ${n}`);
    return path;
  });
}

/** Samples the resident megabytes of the page's process, and of all the browser's, until `stop` gives their peaks. */
async function watchMemory(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  function megabytesOf(processes) {
    const ids = processes.map(({ id }) => id).join();
    const kibibytes = String(execFileSync('ps', ['-o', 'rss=', '-p', ids])).match(/\d+/g);
    return kibibytes.reduce((sum, each) => sum + (each * 1024) / 1e6, 0);
  }
  const peak = { page: 0, browser: 0 };
  const timer = setInterval(() => {
    peak.page = Math.max(
      peak.page,
      megabytesOf(processInfo.filter(({ type }) => type === 'renderer')),
    );
    peak.browser = Math.max(peak.browser, megabytesOf(processInfo));
  }, SAMPLE_MS);
  return {
    stop() {
      clearInterval(timer);
      return peak;
    },
  };
}

async function run(origin, paths) {
  // With a profile on disk, as a user has: a private window would hold its storage in memory.
  const context = await chromium.launchPersistentContext('', launchOptions());
  const [page] = context.pages();
  page.setDefaultTimeout(0);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const note = (text) => page.getByRole('status').getByText(text).waitFor();
  await page.goto(origin);
  await page.waitForSelector('#stage[aria-busy=false]');
  const memory = await watchMemory(context.browser());
  const times = [
    await timed(() =>
      page.setInputFiles('#picker', paths).then(() => note(`Opened ${paths.length} pictures`)),
    ),
    await timed(() => press('Find faces in all').then(() => note(`in ${paths.length} pictures`))),
  ];
  // The photos have no faces, so each gets a hide by hand.
  for (let n = 0; n < paths.length; n++) {
    await press('Place one in the middle');
    await page.waitForSelector('#stage[aria-busy=false]');
    await page.keyboard.press('n');
  }
  times.push(
    await timed(() => press('Export all').then(() => note(`Exported ${paths.length} pictures`))),
  );
  const peak = memory.stop();
  await context.close();
  return [...times.map((ms) => ms / 1000), peak.page, peak.browser];
}

const paths = await writePhotos(Math.max(...COUNTS));
const site = await serveFolder('site');
const rows = [];
for (const count of COUNTS) rows.push(await run(site.origin, paths.slice(0, count)));
site.close();

const [few, many] = rows;
const set = table(
  [
    'Photos of 12 MP',
    'Opening, s',
    'Searching, s',
    'Exporting, s',
    "Peak of the page's process, MB",
    'Of all processes, MB',
  ],
  [
    ...rows.map((row, index) => [
      COUNTS[index],
      ...row.map((value) => value.toFixed(value < 10 ? 1 : 0)),
    ]),
    ['Ratio', ...many.map((value, index) => (value / few[index]).toFixed(2))],
  ],
);
await printSections({ set });
await writeSections('docs/performance.md', { set });
