// No awaited result depends on the page's timers or animation frames.
import { expect } from '@playwright/test';
import { test } from './support/fixtures.js';

const STRICT = "default-src 'self' blob: data:; worker-src 'none'";

for (const [fabric, csp] of [
  ['fabric7', ''],
  ['fabric5', ''],
  ['fabric7', STRICT],
]) {
  test(`under a paused clock everything settles, on ${fabric} ${csp && 'without workers'}`, async ({
    page,
    origin,
  }) => {
    await page.clock.install({ time: 0 });
    await page.goto(
      `${origin}/${fabric}/page?${new URLSearchParams({ script: 'e2e/support/paused.js', csp })}`,
    );
    await page.clock.pauseAt(60_000);
    const run = async (path) => (await import(path)).settleEverything();
    expect(await page.evaluate(run, `/${fabric}/e2e/support/paused.js`)).toBe('settled');
  });
}
