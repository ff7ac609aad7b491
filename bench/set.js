// npm run bench:set                        takes 4 and then 40 photos of 12 MP through the editor; rewrites its table
// npm run bench:set -- --against <commit>  4 photos, beside that commit's editor; prints
import { execFileSync, execSync } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { asSharp } from '../e2e/support/png.js';
import { serveFolder } from '../e2e/support/server.js';
import { launchOptions } from '../scripts/browser.js';
import { buildCommit } from './commit.js';
import { printSections, table, writeSections } from './markdown.js';
import { pictureOf, timed } from './method.js';

const COUNTS = [4, 40];
const FOLDER = 'generated/set';
const SAMPLE_MS = 100;
/** Longer than the library's workers stay. */
const REST_MS = 8000;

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

/** Samples the resident megabytes of the page's process, which holds its workers too. */
async function watchMemory(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const ids = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
  function now() {
    const kibibytes = String(execFileSync('ps', ['-o', 'rss=', '-p', ids.join()])).match(/\d+/g);
    return (Math.max(...kibibytes) * 1024) / 1e6;
  }
  /** The seconds that a task takes, and the most megabytes meanwhile. */
  async function during(task) {
    let peak = now();
    const timer = setInterval(() => (peak = Math.max(peak, now())), SAMPLE_MS);
    const ms = await timed(task);
    clearInterval(timer);
    return [ms / 1000, peak];
  }
  return { now, during };
}

async function run(folder, paths) {
  const site = await serveFolder(folder);
  // With a profile on disk, as a user has: a private window would hold its storage in memory.
  const context = await chromium.launchPersistentContext('', {
    ...launchOptions(),
    deviceScaleFactor: 2,
  });
  const [page] = context.pages();
  page.setDefaultTimeout(0);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const note = (text) => page.getByRole('status').getByText(text).waitFor();
  const settled = () => page.waitForSelector('#stage[aria-busy=false]');
  await page.addInitScript(() => delete window.showSaveFilePicker);
  await page.goto(site.origin);
  await settled();
  const { now, during } = await watchMemory(context.browser());
  const empty = now();
  const opening = await during(async () => {
    await page.setInputFiles('#picker', paths);
    await note(`Opened ${paths.length} pictures`);
    await page.locator('#pictures li:last-child canvas').waitFor({ state: 'attached' });
  });
  const searching = await during(() =>
    press('Find faces in all').then(() => note(`in ${paths.length} pictures`)),
  );
  // The photos have no faces, so each gets a hide by hand.
  const editing = await during(async () => {
    for (let n = 0; n < paths.length; n++) {
      await press('Place one in the middle');
      await settled();
      await page.keyboard.press('n');
      await settled();
    }
  });
  const exporting = await during(() =>
    press('Export all').then(() => note(`Exported ${paths.length} pictures`)),
  );
  await page.waitForTimeout(REST_MS);
  const atRest = now();
  await context.close();
  site.close();
  const phases = [opening, searching, editing, exporting];
  const peak = Math.max(...phases.map(([, megabytes]) => megabytes));
  return { phases, memory: [empty, peak, atRest] };
}

function rowOf(name, { phases, memory }) {
  const times = phases.map(([seconds, peak]) => `${seconds.toFixed(1)} / ${peak.toFixed(0)}`);
  return [name, ...times, ...memory.map((megabytes) => megabytes.toFixed(0))];
}

function ratioOf(one, other) {
  const ratio = (a, b) => (a / b).toFixed(2);
  return [
    'Ratio',
    ...one.phases.map((pair, n) =>
      pair.map((value, at) => ratio(value, other.phases[n][at])).join(' / '),
    ),
    ...one.memory.map((value, n) => ratio(value, other.memory[n])),
  ];
}

const { against } = parseArgs({ options: { against: { type: 'string' } } }).values;
const [few, many] = COUNTS;
const paths = await writePhotos(against ? few : many);
let runs = [
  [`${few} photos`, 'site', paths.slice(0, few)],
  [`${many} photos`, 'site', paths],
];
if (against) {
  const { commit, dist } = buildCommit(against);
  execSync('npx vite build', { cwd: dirname(dist) });
  runs = [
    [commit, `${dirname(dist)}/site`, paths],
    ['This checkout', 'site', paths],
  ];
}
const results = [];
for (const [, folder, files] of runs) results.push(await run(folder, files));

const set = table(
  [
    'Seconds / peak MB',
    'Opening',
    'Searching',
    'Drawing',
    'Exporting',
    'MB: empty',
    'Peak',
    'At rest',
  ],
  [
    ...results.map((result, index) => rowOf(runs[index][0], result)),
    ratioOf(results[1], results[0]),
  ],
);
await printSections({ set });
if (!against) await writeSections('docs/performance.md', { set });
