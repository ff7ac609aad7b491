import { expect } from '@playwright/test';
import { allCases, caseUrl, runCase } from './support/case-list.js';
import { test as base } from './support/fixtures.js';

// Loading a page is enough to part two cases, and much quicker than a new browser context.
// After any failure Playwright ends the worker, so the next case gets a new tab in a new browser.
const test = base.extend({
  tab: [async ({ browser }, use) => use(await browser.newPage()), { scope: 'worker' }],
});

for (const each of allCases) {
  for (const fabric of each.fabrics) {
    // `npm test` runs a case on one Fabric only.
    const tag = each.long || fabric !== each.fabrics[0] ? '@long' : [];
    test(`${each.file} ${fabric}: ${each.name}`, { tag }, async ({ tab, origin, otherOrigin }) => {
      expect(await runCase(tab, caseUrl(each, fabric, origin, otherOrigin))).toBe('passed');
    });
  }
}
