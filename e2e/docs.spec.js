// The manual's samples compile against the built package, and run; its links lead somewhere.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '@playwright/test';
import { busy } from '../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../src/testing/reference.js';
import { test } from './support/fixtures.js';
import { decode, toPng } from './support/png.js';
import { ROOT } from './support/server.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const samplesIn = (page) =>
  [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
const node = (...args) => spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });

/** What the samples take for granted. */
const CONTEXT = `
declare const canvas: import('fabric').Canvas;
declare const image: import('fabric').FabricImage;
declare const slider: HTMLInputElement;
declare const segmentation: Float32Array;
declare const loaded: Promise<void>;`;

/** What compiles with a FabricImage compiles with a BlurImage. */
const DROP_IN = `
import type { ImageProps, SerializedImageProps } from 'fabric';
import { BlurGroup, BlurImage } from 'fabric-gaussian-blur';
export const group: import('fabric').Group = new BlurGroup([], { blurRadius: 2, left: 1 });
class Tagged extends BlurImage<Partial<ImageProps> & { id: string }, SerializedImageProps & { id: string }> {}
const plain: BlurImage = new BlurImage(new Image(), { left: 1 });
canvas.add(plain, new BlurImage(new Image(), { id: 'x' }), new Tagged(new Image(), { id: 'y' }));
export const id: string = new Tagged('photo').toObject().id;`;

test('every sample compiles', () => {
  // Inside the package, so that its name resolves through its exports.
  const folder = join(ROOT, 'generated/samples');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const samples = PAGES.flatMap(samplesIn);
  expect(samples.length).toBeGreaterThan(10);
  samples.forEach((code, index) => writeFileSync(join(folder, `${index}.ts`), code));
  writeFileSync(join(folder, 'context.d.ts'), CONTEXT);
  writeFileSync(join(folder, 'drop-in.ts'), DROP_IN);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'Bundler',
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  expect(node('node_modules/typescript/bin/tsc', '-p', folder)).toMatchObject({
    stdout: '',
    status: 0,
  });
});

test('the samples for /core and /signal run in Node', () => {
  const samples = PAGES.flatMap(samplesIn).filter((code) => /blur\/(core|signal)'/.test(code));
  expect(samples.length).toBeGreaterThan(3);
  for (const code of samples) {
    const { status, stderr } = node('--input-type=module', '-e', code);
    expect(status, stderr).toBe(0);
  }
});

test("the README's sample blurs a photo as its slider moves", async ({ page, origin }) => {
  const source = busy(120, 90);
  const script = `
    import { Canvas } from '/fabric7/node_modules/fabric/dist/index.min.mjs';
    document.body.innerHTML = '<canvas width="120" height="90"></canvas><input id="slider" type="range">';
    const canvas = new Canvas(document.querySelector('canvas'));
    ${samplesIn('README.md')[0].replace('fabric-gaussian-blur', '/fabric7/dist/index.js')}`;
  await page.route(`${origin}/fabric7/sample.js`, (route) =>
    route.fulfill({ contentType: 'text/javascript', body: script }),
  );
  await page.route('**/photo.jpg', async (route) => route.fulfill({ body: await toPng(source) }));
  await page.goto(`${origin}/fabric7/page?script=sample.js`);
  await page.waitForFunction('window.slider?.oninput');
  await page.getByRole('slider').fill('7');
  const exact = referenceBlur(source, { radius: 7 });
  await expect
    .poll(async () =>
      largestError(await decode(await page.locator('.lower-canvas').screenshot()), exact),
    )
    .toBeLessThan(BOUNDS.fast);
});

test('the guide to visual testing shows the example that the suite runs', () => {
  const [inPage, inTest] = samplesIn('docs/visual-testing.md').map((code) =>
    code.replace(/^import .*/gm, '').trim(),
  );
  expect(read('e2e/example/scene.js')).toContain(inPage);
  expect(read('e2e/example/scene.spec.js')).toContain(inTest);
});

test('every link within the manual leads somewhere', () => {
  const anchorsIn = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of PAGES) {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(join(ROOT, target)), `${page} links to ${target}`).toBe(true);
      if (anchor) expect(anchorsIn(target), `${page} links to ${target}`).toContain(anchor);
    }
  }
});
