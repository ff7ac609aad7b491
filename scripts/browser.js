// Where Chromium is, for the tests and the benchmark.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const NAMES = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
];

export function onPath(names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export function findChromium() {
  const setting = process.env.CHROMIUM_PATH;
  if (setting && !existsSync(setting))
    throw new Error(`CHROMIUM_PATH is ${setting}, which does not exist`);
  return setting || onPath(NAMES) || [chromium.executablePath()].find(existsSync);
}

export const launchOptions = () => ({
  executablePath: findChromium(),
  // Software WebGL where there is no GPU, and `gc()` for the tests and figures of memory.
  args: [
    '--enable-unsafe-swiftshader',
    '--js-flags=--expose-gc',
    '--enable-blink-features=ForceEagerMeasureMemory',
    // A camera that needs no hardware and no question, for the video recipe and its figures.
    '--use-fake-device-for-media-stream=fps=30',
    '--use-fake-ui-for-media-stream',
    '--disable-quic',
    // Chromium's own toolbar pages would take a second to load for every new context.
    '--disable-features=InitialWebUI,WebUIReloadButton,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,PreloadTopChromeWebUI,PaintHolding,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying',
  ],
});
