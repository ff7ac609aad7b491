// Makes sure that there is a Chromium to test with, or says what to install.
import { spawnSync } from 'node:child_process';
import { findChromium, onPath } from './browser.js';

const run = (command) =>
  spawnSync(command, {
    shell: true,
    stdio: 'inherit',
    timeout: 900_000,
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });

if (!findChromium()) run('npx playwright install chromium --no-shell');
if (!findChromium() && process.getuid?.() === 0 && onPath(['apt-get'])) {
  run('apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium');
}
if (!findChromium()) {
  console.error(`The tests need Chromium or Chrome. Do one of these:
  - install it and put it on PATH (Debian: sudo apt-get install chromium)
  - set CHROMIUM_PATH to its executable
  - run: npx playwright install --with-deps chromium`);
  process.exit(1);
}
