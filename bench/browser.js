import { execFileSync } from 'node:child_process';
import { chromium } from '@playwright/test';
import { serveCheckout } from '../e2e/support/server.js';
import { launchOptions } from '../scripts/browser.js';
import { timeSharp } from './native.js';

async function callInPage(browser, server, module, name, options) {
  const { fabric = 'fabric7', commit, pixelRatio = 1 } = options ?? {};
  const base = [fabric, commit].filter(Boolean).join('-');
  const page = await browser.newPage({
    deviceScaleFactor: pixelRatio,
    viewport: { width: 1280, height: 900 },
  });
  await page.exposeFunction('timeSharp', timeSharp);
  await page.exposeFunction('residentMegabytes', async (flavor) => {
    const collect = `gc({ type: 'major', flavor: '${flavor}' })`;
    await Promise.all([page, ...page.workers()].map((thread) => thread.evaluate(collect)));
    await page.waitForTimeout(500);
    const { processInfo } = await (
      await browser.newBrowserCDPSession()
    ).send('SystemInfo.getProcessInfo');
    const ids = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
    const kibibytes = String(execFileSync('ps', ['-o', 'rss=', '-p', ids.join()])).match(/\d+/g);
    return kibibytes.reduce((sum, each) => sum + (each * 1024) / 1e6, 0);
  });
  await page.goto(
    `${server.origin}/${base}/page?script=bench/method.js${module === 'memory' ? '&isolated' : ''}`,
  );
  const call = async ([path, name, options]) => (await import(path))[name](options);
  const result = await page.evaluate(call, [`/${base}/bench/page/${module}.js`, name, options]);
  await page.close();
  return result;
}

/** Lends `use` a function that calls a function of a module in `bench/page/`, in a new page of one
 * browser. Its options may name the `fabric`, the `commit` of the package and the `pixelRatio`. */
export async function inNewPages(use) {
  const [server, browser] = await Promise.all([serveCheckout(), chromium.launch(launchOptions())]);
  try {
    return await use((...call) => callInPage(browser, server, ...call));
  } finally {
    await browser.close();
    server.close();
  }
}

/** The same, in a browser of its own. */
export const inPage = (...call) => inNewPages((callInPage) => callInPage(...call));
