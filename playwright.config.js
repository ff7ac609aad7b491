import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

/** What would take `npm test` past eight minutes. */
const LONG = [
  / fabric[56]: /,
  /pictures\.spec|on public pictures/,
  /recent\.spec/,
  /gestures\.spec|group\/model\.js|600 mixed changes|50 times in a row/,
];

/** These have projects of their own. */
const testIgnore = ['package/**', 'engines/**'];

export default defineConfig({
  testDir: 'e2e',
  outputDir: 'test-results',
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  timeout: 240_000,
  reporter: 'dot',
  // The baselines hold no text, so one set serves every platform.
  snapshotPathTemplate: '{testDir}/fixtures/screenshots/{arg}{ext}',
  expect: { timeout: 20_000, toHaveScreenshot: { threshold: 0.01 } },
  use: { launchOptions: launchOptions() },
  projects: [
    { name: 'chromium', testIgnore, grepInvert: LONG },
    { name: 'long', testIgnore, grep: LONG },
    { name: 'package', testMatch: 'package/*.spec.js', timeout: 900_000 },
    { name: 'engines', testMatch: 'engines/*.spec.js' },
  ],
});
