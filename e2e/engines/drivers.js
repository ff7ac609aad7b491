// Firefox and WebKit as Debian ships them, which Playwright cannot drive.
// A driver's `run(url)` opens a case's page and returns its outcome.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from '@playwright/test';
import puppeteer from 'puppeteer-core';
import { onPath } from '../../scripts/browser.js';

function find(names, debianPackage) {
  const path = onPath(names);
  if (!path)
    throw new Error(`${names[0]} is not on PATH. On Debian: apt-get install ${debianPackage}`);
  return path;
}

async function firefox() {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: find(['firefox-esr', 'firefox'], 'firefox-esr'),
    // Headless, it has no WebGL.
    headless: false,
    extraPrefsFirefox: { 'webgl.force-enabled': true },
  });
  const page = await browser.newPage();
  return {
    async run(url) {
      await page.goto(url);
      return page.evaluate('window.outcome');
    },
    close: () => browser.close(),
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function webkit() {
  const port = await freePort();
  const driver = spawn(find(['WebKitWebDriver'], 'webkit2gtk-driver'), [`--port=${port}`], {
    stdio: 'ignore',
  });
  async function send(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: JSON.stringify(body),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebDriver: ${value.error} ${value.message}`);
    return value;
  }
  await expect(() => send('GET', '/status')).toPass({ timeout: 20_000 });
  const { sessionId } = await send('POST', '/session', {
    capabilities: { alwaysMatch: { timeouts: { script: 200_000 } } },
  });
  const session = `/session/${sessionId}`;
  // The driver may report a page as loaded before its module has run.
  const script =
    'const done = arguments[0]; (function poll() { window.outcome ? window.outcome.then(done) : setTimeout(poll, 10); })()';
  return {
    async run(url) {
      // WebKitGTK frees a shown canvas's texture on the wrong thread, and at times the page crashes
      // (webkit.org/b/304134). Cases read their canvases, not the screen, so none need be shown.
      await send('POST', `${session}/url`, { url: `${url}&hidden` });
      return send('POST', `${session}/execute/async`, { script, args: [] });
    },
    close: () => send('DELETE', session).finally(() => driver.kill()),
  };
}

export const DRIVERS = { firefox, webkit };
