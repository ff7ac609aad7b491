import { test as base } from '@playwright/test';
import { serveCheckout } from './server.js';

/** A server that lives as long as a test worker. */
export const serverFixture = (start) => [
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async ({}, use) => {
    const server = await start();
    await use(server.origin);
    server.close();
  },
  { scope: 'worker' },
];

export const test = base.extend({
  origin: serverFixture(serveCheckout),
  otherOrigin: serverFixture(serveCheckout),
});
