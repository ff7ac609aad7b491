import { expect } from '@playwright/test';
import { allCases, caseUrl } from './support/case-list.js';
import { test as base } from './support/fixtures.js';

// Loading a page is enough to part two cases, and much quicker than a new browser context.
const test = base.extend({
  tab: [async ({ browser }, use) => use(await browser.newPage()), { scope: 'worker' }],
});

for (const each of allCases) {
  for (const fabric of each.fabrics) {
    test(`${each.file} ${fabric}: ${each.name}`, async ({ tab, origin, otherOrigin }) => {
      await tab.goto(caseUrl(each, fabric, origin, otherOrigin));
      expect(await tab.evaluate('window.outcome')).toBe('passed');
    });
  }
}
