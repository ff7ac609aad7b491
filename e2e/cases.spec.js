import { expect } from '@playwright/test';
import { caseUrl, listCases } from './support/case-list.js';
import { test } from './support/fixtures.js';

for (const each of await listCases()) {
  for (const fabric of each.fabrics) {
    test(`${each.file} ${fabric}: ${each.name}`, async ({ page, origin, otherOrigin }) => {
      await page.goto(caseUrl(each, fabric, origin, otherOrigin));
      expect(await page.evaluate('window.outcome')).toBe('passed');
    });
  }
}
