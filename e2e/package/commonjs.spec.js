// `require` outside a browser, and the types under each way of resolving modules.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { busy } from '../../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../../src/testing/reference.js';
import { sampleOf } from '../support/manual.js';
import { decode, toPng } from '../support/png.js';
import { ROOT } from '../support/server.js';
import { lendCanvas, run, test, writeFiles } from './apps.js';

const SOURCE = busy(64, 200);

/** Each defines `fabric`, `plugin` and `load`. */
const PROMISED = 'const load = (canvas, json) => canvas.loadFromJSON(json);';
const WAYS = {
  browser: `const fabric = require('fabric'); const plugin = require('fabric-gaussian-blur'); ${PROMISED}`,
  node: `const fabric = require('fabric/node'); const plugin = require('fabric-gaussian-blur/node'); ${PROMISED}`,
  fabric5: `
    const { fabric } = require('fabric');
    const plugin = require('fabric-gaussian-blur/fabric5');
    const load = (canvas, json) => new Promise((resolve) => canvas.loadFromJSON(json, resolve));`,
};

/** Blurs, saves, loads, and writes what the loaded scene shows. */
const roundTrip = async (way) => `
  ${WAYS[way]}
  async function roundTrip() {
    const src = 'data:image/png;base64,${(await toPng(SOURCE)).toString('base64')}';
    const first = new fabric.StaticCanvas(undefined, { width: 64, height: 200 });
    await load(first, { objects: [{ type: 'image', src, originX: 'left', originY: 'top' }] });
    first.item(0).filters = [new plugin.GaussianBlur({ radius: 4 })];
    await plugin.applyFiltersAsync(first.item(0));
    const second = new fabric.StaticCanvas(undefined, { width: 64, height: 200 });
    await load(second, JSON.stringify(first));
    await plugin.whenSettled(second);
    require('node:fs').writeFileSync('${way}.png', second.toDataURL().split(',')[1], 'base64');
  }`;

async function expectBlurred(app, way) {
  const result = await decode(readFileSync(join(app, `${way}.png`)));
  expect(largestError(result, referenceBlur(SOURCE, { radius: 4 }))).toBeLessThan(BOUNDS.fast);
}

function needCanvas(app) {
  const isMissing = !lendCanvas(app) && !process.env.REQUIRE_NODE_CANVAS;
  test.skip(isMissing, "Fabric's optional canvas package is not built");
}

test.describe.configure({ mode: 'default' });

test('CommonJS under Node, on Fabric 7 and on Fabric 5', async ({ app, appOnFabric5 }) => {
  for (const [way, folder] of Object.entries({ node: app, fabric5: appOnFabric5 })) {
    needCanvas(folder);
    writeFiles(folder, { 'script.cjs': `${await roundTrip(way)} roundTrip();` });
    run(folder, process.execPath, '--no-experimental-require-module', 'script.cjs');
    await expectBlurred(folder, way);
  }
});

function runJest(app, code, options) {
  const config = {
    testEnvironment: 'jsdom',
    transform: {},
    testMatch: ['**/jest.test.cjs'],
    ...options,
  };
  writeFiles(app, { 'jest.test.cjs': code });
  run(app, 'npx', 'jest', '--config', JSON.stringify(config));
}

test('Jest with jsdom and no transform: 30 on Fabric 7, and 29 on Fabric 5', async ({
  app,
  appOnFabric5,
}) => {
  for (const [way, folder] of Object.entries({ browser: app, fabric5: appOnFabric5 })) {
    needCanvas(folder);
    rmSync(join(folder, `${way}.png`), { force: true });
    const options = { testEnvironmentOptions: { resources: 'usable' } };
    runJest(folder, `${await roundTrip(way)} test('blur', roundTrip);`, options);
    await expectBlurred(folder, way);
  }
});

test('Jest with a mocked canvas', ({ app }) => {
  const code = `${WAYS.browser}
    test('blur', async () => {
      const canvas = new fabric.StaticCanvas();
      const image = new fabric.FabricImage(document.createElement('canvas'));
      canvas.add(image);
      image.filters = [new plugin.GaussianBlur({ radius: 4 })];
      await plugin.applyFiltersAsync(image);
      await plugin.whenSettled(canvas);
      expect(image.getElement()).not.toBe(image._originalElement);
    });`;
  runJest(app, code, { setupFiles: ['jest-canvas-mock'] });
});

const RESOLUTIONS = {
  bundler: { file: 'index.ts', module: 'ESNext', moduleResolution: 'Bundler' },
  node10: {
    file: 'index.ts',
    module: 'CommonJS',
    moduleResolution: 'Node10',
    ignoreDeprecations: '6.0',
  },
  'node16 from CommonJS': { file: 'index.cts', module: 'Node16', moduleResolution: 'Node16' },
};

const ON_FABRIC_7 = `
  import { FabricImage } from 'fabric';
  import { BlurImage } from 'fabric-gaussian-blur';
  import { blur } from 'fabric-gaussian-blur/core';
  import { applyFiltersAsync, GaussianBlur } from 'fabric-gaussian-blur/filter';
  const image: FabricImage = new BlurImage(new Image());
  image.filters = [new GaussianBlur({ radius: 2 })];
  applyFiltersAsync(image);
  // @ts-expect-error
  blur(new ImageData(1, 1), { radius: 'wide' });`;

const ON_FABRIC_5 = `
  import { whenSettled } from 'fabric-gaussian-blur/fabric5';
  ${sampleOf('docs/setup.md', '/fabric5')}
  whenSettled(canvas);
  const filter: GaussianBlur = new fabric.Image.filters.GaussianBlur({ radius: [1, 2] });
  GaussianBlur.fromObject(filter.toObject(), (loaded) => loaded.radius);
  // @ts-expect-error
  new GaussianBlur({ edge: 'bounce' });
  // @ts-expect-error
  applyFiltersAsync(new fabric.Rect());`;

for (const [name, { file, ...options }] of Object.entries(RESOLUTIONS)) {
  test(`the types compile under ${name}, with Fabric's own and with @types/fabric`, ({
    app,
    appOnFabric5,
  }) => {
    for (const [folder, code] of [
      [app, ON_FABRIC_7],
      [appOnFabric5, ON_FABRIC_5],
    ]) {
      // Fabric 7's own types do not all compile, but `@types/fabric` and ours for it must.
      const skipLibCheck = folder === app;
      const compilerOptions = {
        strict: true,
        noEmit: true,
        target: 'ES2022',
        types: [],
        skipLibCheck,
        ...options,
      };
      const project = writeFiles(join(folder, 'types'), {
        [file]: code,
        'tsconfig.json': JSON.stringify({ compilerOptions, files: [file] }),
      });
      expect(run(project, process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'))).toBe(
        '',
      );
    }
  });
}
