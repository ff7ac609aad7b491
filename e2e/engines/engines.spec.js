import { expect } from '@playwright/test';
import { allCases, caseUrl } from '../support/case-list.js';
import { test as base } from '../support/fixtures.js';
import { DRIVERS } from './drivers.js';

const cases = allCases.filter(({ chromiumOnly }) => !chromiumOnly);

for (const [engine, start] of Object.entries(DRIVERS)) {
  const test = base.extend({
    driver: [
      // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
      async ({}, use) => {
        const driver = await start();
        await use(driver);
        await driver.close();
      },
      { scope: 'worker', timeout: 90_000 },
    ],
  });
  for (const each of cases) {
    test(`${engine} ${each.file}: ${each.name}`, async ({ driver, origin, otherOrigin }) => {
      expect(await driver.run(caseUrl(each, 'fabric7', origin, otherOrigin))).toBe('passed');
    });
  }
}
