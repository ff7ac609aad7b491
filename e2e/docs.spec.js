// The manual's samples compile against the built package, and run; its links lead somewhere.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '@playwright/test';
import ts from 'typescript';
import { busy, crop, pixelAt } from '../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../src/testing/reference.js';
import { test } from './support/fixtures.js';
import { PAGES, read, sampleOf, samplesIn } from './support/manual.js';
import { contrastOf } from './support/pixels.js';
import { decode, toPng } from './support/png.js';
import { ROOT } from './support/server.js';

const node = (args, cwd = ROOT) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });

const stripTypes = (code) => ts.transpile(code, { target: 'ES2022', module: 'ESNext' });

/** What the samples take for granted. */
const CONTEXT = `
declare const canvas: import('fabric').Canvas;
declare const image: import('fabric').FabricImage;
declare const marker: import('fabric').FabricObject;
declare const slider: HTMLInputElement;
declare const segmentation: Float32Array;`;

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
  const samples = PAGES.flatMap((page) => samplesIn(page, 'ts'));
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
  expect(node(['node_modules/typescript/bin/tsc', '-p', folder])).toMatchObject({
    stdout: '',
    status: 0,
  });
});

test('the samples for /core and /signal run in Node', () => {
  const samples = PAGES.flatMap((page) => samplesIn(page, 'ts')).filter((code) =>
    /blur\/(core|signal)'/.test(code),
  );
  expect(samples.length).toBeGreaterThan(3);
  for (const code of samples) {
    const { status, stderr } = node(['--input-type=module', '-e', code]);
    expect(status, stderr).toBe(0);
  }
});

test('the sample with sharp blurs a file', async () => {
  const folder = join(ROOT, 'generated/sharp-sample');
  const source = busy(120, 90);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'photo.jpg'), await toPng(source));
  const code = sampleOf('docs/setup.md', "from 'sharp'");
  const { status, stderr } = node(['--input-type=module', '-e', code], folder);
  expect(status, stderr).toBe(0);
  const result = await decode(readFileSync(join(folder, 'blurred.png')));
  expect(largestError(result, referenceBlur(source, { radius: 12 }))).toBeLessThan(BOUNDS.fast);
});

test("the README's sample blurs a photo as its slider moves", async ({ page, origin }) => {
  const source = busy(120, 90);
  const script = `
    import { Canvas, FabricImage } from '/fabric7/node_modules/fabric/dist/index.min.mjs';
    document.body.innerHTML = '<canvas width="120" height="90"></canvas><input id="slider" type="range">';
    const canvas = new Canvas(document.querySelector('canvas'));
    const image = await FabricImage.fromURL('photo.jpg');
    canvas.add(image.set({ left: 60, top: 45 }));
    ${sampleOf('README.md', 'slider.oninput').replace('fabric-gaussian-blur', '/fabric7/dist/index.js')}`;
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

/** Runs a sample after `before`. Gives a function that runs `after`, and decodes what that returns. */
async function runSample({ page, origin }, sample, before, after) {
  const paths = {
    fabric: 'node_modules/fabric/dist/index.min.mjs',
    'fabric-gaussian-blur': 'dist/index.js',
    '@erase2d/fabric': 'node_modules/@erase2d/fabric/dist/fabric/index.js',
  };
  const body = `
    import * as fabric from 'fabric';
    import * as plugin from 'fabric-gaussian-blur';
    import * as erase from '@erase2d/fabric';
    import * as pixels from '/fabric7/e2e/support/pixels.js';
    import { createStage, rendered } from '/fabric7/e2e/support/scene.js';
    document.body.style.margin = 0;
    const canvas = createStage(200, 160);
    ${before};
    ${stripTypes(sample)};
    window.look = async () => { ${after} };`.replace(
    /from '([@\w/-]+)'/g,
    (_, name) => `from '/fabric7/${paths[name]}'`,
  );
  await page.route('**/sample.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body }),
  );
  await page.goto(`${origin}/fabric7/page?script=sample.js`);
  await page.waitForFunction('window.look');
  return async () => decode(Buffer.from((await page.evaluate('look()')).split(',')[1], 'base64'));
}

test('a marker hides what it covers of a cropped, scaled, flipped and turned image', async ({
  page,
  origin,
}) => {
  const before = `
    const box = { left: 100, top: 80, cropX: 90, cropY: 60, width: 400, height: 440 };
    const transform = { scaleX: 0.8, scaleY: 0.6, flipX: true, angle: 30 };
    const image = new plugin.BlurImage(pixels.canvasOf(pixels.stripes(600, 600)), { ...box, ...transform });
    const marker = new fabric.Rect({ left: 140, top: 50, width: 60, height: 40 });
    canvas.add(image, marker)`;
  const sample = sampleOf('docs/fabric.md', 'marker.calcACoords');
  const look = await runSample({ page, origin }, sample, before, 'return canvas.toDataURL()');
  const pixels = await look();
  const contrastIn = (...box) => contrastOf(crop(pixels, ...box), 0);
  expect(contrastIn(110, 30, 60, 40)).toBeLessThan(4);
  for (const [x, y] of [
    [88, 45],
    [182, 45],
    [135, 8],
    [135, 82],
  ])
    expect(contrastIn(x, y, 10, 10), `beside it, at ${x}, ${y}`).toBeGreaterThan(100);
});

test('on Fabric 5 too, and under a zoom, a marker gives its place in the source', async ({
  page,
  origin,
}) => {
  const sample = stripTypes(sampleOf('docs/fabric.md', 'marker.calcACoords'))
    .replace("import { util } from 'fabric'", 'const { util } = fabric')
    .replace('fabric-gaussian-blur', '/fabric5/dist/fabric5.js');
  const body = `
    const source = Object.assign(document.createElement('canvas'), { width: 400, height: 400 });
    const image = new fabric.Image(source, { left: 10, top: 20, scaleX: 0.5, scaleY: 0.5 });
    const marker = new fabric.Rect({ left: 50, top: 50, width: 30, height: 20, strokeWidth: 0 });
    const canvas = new fabric.Canvas(document.body.appendChild(document.createElement('canvas')));
    canvas.setZoom(2).add(image, marker);
    ${sample};
    window.points = image.filters[0].mask.shapes[0].points.join(' ');`;
  await page.route('**/sample.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body }),
  );
  await page.goto(`${origin}/fabric5/page?script=sample.js`);
  await expect.poll(() => page.evaluate('window.points')).toBe('80,60 140,60 140,100 80,100');
});

test("the video's recipe hides the background of each frame, and not the person", async ({
  page,
  origin,
}) => {
  const before = `
    canvas.setDimensions({ width: 640, height: 480 });
    const film = pixels.canvasOf(pixels.stripes(640, 480));
    setInterval(() => film.getContext('2d').drawImage(film, 0, 0), 30);
    navigator.mediaDevices.getUserMedia = async () => film.captureStream();
    const frames = [];
    canvas.on('after:render', () => frames.push(canvas.getElement().toDataURL()))`;
  const after = `
    await pixels.until(() => new Set(frames).size > 4, 'the mask has moved');
    return frames.at(-1);`;
  const sample = sampleOf('docs/fabric.md', 'requestVideoFrameCallback');
  const pixels = await (await runSample({ page, origin }, sample, before, after))();
  expect(pixelAt(pixels, 60, 240)[3]).toBe(255);
  expect(contrastOf(crop(pixels, 40, 200, 100, 80), 0)).toBeLessThan(4);
  expect(contrastOf(crop(pixels, 310, 300, 40, 40), 0)).toBeGreaterThan(100);
});

test('the blur brush frosts its stroke alone', async ({ page, origin }) => {
  const photo =
    'canvas.add(new fabric.FabricImage(pixels.canvasOf(pixels.stripes(200, 160)), { left: 100, top: 80 }))';
  const sample = sampleOf('docs/blur-group.md', 'PencilBrush');
  const look = await runSample({ page, origin }, sample, photo, 'return canvas.toDataURL()');
  await page.mouse.move(30, 130);
  await page.mouse.down();
  for (const point of [
    [30, 30],
    [170, 30],
    [170, 130],
  ])
    await page.mouse.move(...point, { steps: 8 });
  await page.mouse.up();
  const pixels = await look();
  expect(pixelAt(pixels, 100, 30)[0] / 255).toBeCloseTo(0.5, 1);
  expect(pixelAt(pixels, 100, 100)[0]).toBe(255);
});

for (const [name, object] of Object.entries({
  'a soft group':
    'new plugin.BlurGroup([new fabric.Rect({ width: 80, height: 60, strokeWidth: 0 })], { blurRadius: 8 })',
  'an expanded BlurImage': `new plugin.BlurImage(pixels.canvasOf(pixels.stripes(80, 60)), { filters: [new plugin.GaussianBlur({ radius: 8, expand: true })] })`,
})) {
  test(`the eraser's recipe takes only the dab from ${name}`, async ({ page, origin }) => {
    const before = `const image = ${object}; canvas.add(image.set({ left: 100, top: 80 }))`;
    const after = `
      const dab = { stroke: 'black', strokeWidth: 12, globalCompositeOperation: 'destination-out' };
      await erase.eraseObject(image, new fabric.Path('M95 80L105 80', dab));
      return canvas.toDataURL();`;
    const sample = sampleOf('docs/blur-group.md', 'ClippingGroup');
    const look = await runSample({ page, origin }, sample, before, after);
    const pixels = await look();
    expect(pixelAt(pixels, 100, 80)[3]).toBe(0);
    // One σ outside a straight edge, 16% is left.
    expect(Math.abs(pixelAt(pixels, 52, 80)[3] - 0.17 * 255)).toBeLessThan(5);
  });
}
