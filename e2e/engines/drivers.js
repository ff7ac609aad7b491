// Firefox and WebKit as Debian ships them, which Playwright cannot drive.
// A driver has `goto(url)`, `evaluate(function, argument)` and `drag(points)`, with the real mouse.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from '@playwright/test';
import puppeteer from 'puppeteer-core';
import { onPath } from '../../scripts/browser.js';
import { test } from '../support/fixtures.js';

const WINDOW = { width: 1200, height: 800 };

function find(names, debianPackage) {
  const path = onPath(names);
  if (!path)
    throw new Error(`${names[0]} is not on PATH. On Debian: apt-get install ${debianPackage}`);
  return path;
}

export async function firefox(preferences) {
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: find(['firefox-esr', 'firefox'], 'firefox-esr'),
    // Headless, it has no WebGL.
    headless: false,
    defaultViewport: WINDOW,
    extraPrefsFirefox: { 'webgl.force-enabled': true, ...preferences },
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (run, argument) => page.evaluate(run, argument),
    async drag([first, ...rest]) {
      await page.mouse.move(...first);
      await page.mouse.down();
      for (const point of rest) await page.mouse.move(...point, { steps: 2 });
      await page.mouse.up();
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

/**
 * WebKitGTK frees a shown canvas's texture on the wrong thread, and at times the page crashes
 * (webkit.org/b/304134). So cases hide their canvases, and what must be `onScreen` does without textures.
 */
async function webkit(onScreen) {
  const port = await freePort();
  const driver = spawn(find(['WebKitWebDriver'], 'webkit2gtk-driver'), [`--port=${port}`], {
    stdio: 'ignore',
    env: { ...process.env, ...(onScreen && { WEBKIT_SKIA_ENABLE_CPU_RENDERING: '1' }) },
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
  await send('POST', `${session}/window/rect`, WINDOW);
  return {
    goto: (url) => send('POST', `${session}/url`, { url }),
    evaluate: (run, argument = null) =>
      send('POST', `${session}/execute/sync`, {
        script: `return (${run})(arguments[0])`,
        args: [argument],
      }),
    drag(points) {
      const [first, ...rest] = points.map(([x, y]) => ({
        type: 'pointerMove',
        x: Math.round(x),
        y: Math.round(y),
      }));
      const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
      return send('POST', `${session}/actions`, {
        actions: [{ type: 'pointer', id: 'mouse', actions: [first, down, ...rest, up] }],
      });
    },
    close: () => send('DELETE', session).finally(() => driver.kill()),
  };
}

const withDriver = (start) =>
  test.extend({
    onScreen: [false, { scope: 'worker' }],
    driver: [
      async ({ onScreen }, use) => {
        const driver = await start(onScreen);
        await use(driver);
        await driver.close();
      },
      { scope: 'worker', timeout: 90_000 },
    ],
  });

/** For each engine, a `test` that has its `driver`. */
export const ENGINES = { firefox: withDriver(() => firefox()), webkit: withDriver(webkit) };
