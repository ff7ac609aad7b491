import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

/** The tag of the tests that `npm test` leaves out, to stay under four minutes on two cores. */
const LONG = /@long/;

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
