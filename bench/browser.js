import { execFileSync } from 'node:child_process';
import { chromium } from '@playwright/test';
import { serveCheckout } from '../e2e/support/server.js';
import { launchOptions } from '../scripts/browser.js';
import { timeSharp } from './native.js';

/** Calls a function of a module in `bench/page/`, in a browser of its own. */
export async function inPage(module, name, options) {
  const [server, browser] = await Promise.all([serveCheckout(), chromium.launch(launchOptions())]);
  try {
    const page = await browser.newPage();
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
      `${server.origin}/fabric7/page?script=bench/method.js${module === 'memory' ? '&isolated' : ''}`,
    );
    const call = async ([path, name, options]) => (await import(path))[name](options);
    return await page.evaluate(call, [`/fabric7/bench/page/${module}.js`, name, options]);
  } finally {
    await browser.close();
    server.close();
  }
}
