import { expect } from '@playwright/test';
import { allCases, caseUrl } from '../support/case-list.js';
import { ENGINES } from './drivers.js';

const cases = allCases.filter(({ chromiumOnly }) => !chromiumOnly);

/** WebKit's driver may report a page as loaded before its module has run. */
async function outcome() {
  while (!window.outcome) await new Promise((resolve) => setTimeout(resolve, 10));
  return window.outcome;
}

for (const [engine, test] of Object.entries(ENGINES)) {
  for (const each of cases) {
    test(`${engine} ${each.file}: ${each.name}`, async ({ driver, origin, otherOrigin }) => {
      const url = caseUrl(each, 'fabric7', origin, otherOrigin);
      await driver.goto(engine === 'webkit' ? `${url}&hidden` : url);
      expect(await driver.evaluate(outcome)).toBe('passed');
    });
  }
}
