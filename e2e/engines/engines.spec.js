import { expect } from '@playwright/test';
import { allCases, caseUrl, runCase } from '../support/case-list.js';
import { ENGINES } from './drivers.js';

const cases = allCases.filter(
  ({ chromiumOnly, fabrics }) => !chromiumOnly && fabrics.includes('fabric7'),
);

for (const [engine, test] of Object.entries(ENGINES)) {
  for (const each of cases) {
    test(`${engine} ${each.file}: ${each.name}`, async ({ driver, origin, otherOrigin }) => {
      const url = caseUrl(each, 'fabric7', origin, otherOrigin);
      expect(await runCase(driver, engine === 'webkit' ? `${url}&hidden` : url)).toBe('passed');
    });
  }
}
