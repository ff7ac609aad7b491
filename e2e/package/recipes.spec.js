// The manual's recipes, taken from its pages and run from the packed package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { findChromium } from '../../scripts/browser.js';
import { busy } from '../../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../../src/testing/reference.js';
import { sampleOf } from '../support/manual.js';
import { decode, toPng } from '../support/png.js';
import { ROOT, serveFolder } from '../support/server.js';
import { manifest, run, test, writeFiles } from './apps.js';

const PHOTO = busy(640, 480, { cell: 40 });
const setup = (text) => sampleOf('docs/setup.md', text);

/** Follows a recipe, and lets the test reach its canvas. */
const EXPOSE = '\nObject.assign(window, { stage: canvas });';

/** Builds a page from `main.jsx` and any other files. Returns the site's folder. */
function buildSite(app, name, files) {
  const folder = writeFiles(join(app, name), {
    'index.html':
      '<!doctype html><div id="root"></div><script type="module" src="main.jsx"></script>',
    ...files,
  });
  run(folder, 'npx', 'vite', 'build');
  return join(folder, 'dist');
}

/** Serves a site with the photo while `visit` runs, and fails if the page logs an error. */
async function withSite(page, folder, visit) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  writeFiles(folder, { 'photo.jpg': await toPng(PHOTO), 'favicon.ico': '' });
  const server = await serveFolder(folder);
  try {
    await page.goto(server.origin);
    await visit(server.origin);
  } finally {
    server.close();
    expect(errors).toEqual([]);
  }
}

async function expectBlurred(page, radius = 12) {
  const exact = referenceBlur(PHOTO, { radius });
  const shown = async () => decode(await page.locator('.lower-canvas').screenshot());
  await expect.poll(async () => largestError(await shown(), exact)).toBeLessThan(BOUNDS.fast);
}

/** Loads `json`, or else what the canvas saves, and returns it. */
const reload = (page, json) =>
  page.evaluate(async (given) => {
    const { stage } = window;
    const saved = given ?? JSON.stringify(stage);
    stage.clear();
    // Fabric 5 calls back, and later versions promise.
    if (stage.callSuper) await new Promise((resolve) => stage.loadFromJSON(saved, resolve));
    else await stage.loadFromJSON(saved);
    stage.renderAll();
    return saved;
  }, json);

/** The photo is blurred in workers, and again once it has been saved and loaded. */
const expectRoundTrip = (page, folder) =>
  withSite(page, folder, async () => {
    await expectBlurred(page);
    expect(page.workers().length).toBeGreaterThan(0);
    await reload(page);
    await expectBlurred(page);
  });

test.describe.configure({ mode: 'default' });

for (const [fabric, entry] of [
  ['fabric', ''],
  ['fabric', '/filter'],
  ['fabric/es', '/es/filter'],
]) {
  test(`the README's GaussianBlur, on ${fabric} from ${manifest.name}${entry}`, async ({
    page,
    app,
  }) => {
    const code = sampleOf('README.md', 'radius: 12')
      .replace("'fabric'", `'${fabric}'`)
      .replace(manifest.name, manifest.name + entry);
    await expectRoundTrip(page, buildSite(app, 'readme', { 'main.jsx': code + EXPOSE }));
  });
}

/** An app that knows only Fabric, with a blur as strong as a radius of 12. */
const STOCK_APP = `
  const element = document.body.appendChild(document.createElement('canvas'));
  const canvas = new fabric.Canvas(element, { width: 640, height: 480 });
  const photo = Object.assign(new Image(), { src: 'photo.jpg' });
  photo.onload = () => {
    const { Blur } = fabric.filters ?? fabric.Image.filters;
    const image = new fabric.Image(photo, { filters: [new Blur({ blur: 12 / (0.0489 * 480) })] });
    canvas.add(image);
    canvas.centerObject(image);
  };`;

test("the README's one line upgrades an app on Fabric 7 and 5", async ({
  page,
  app,
  appOnFabric5,
}) => {
  const line = sampleOf('README.md', 'installGaussianBlur');
  for (const [folder, head] of [
    [app, `import * as fabric from 'fabric';${line}`],
    [appOnFabric5, `import { fabric } from 'fabric';${line.replace(manifest.name, '$&/fabric5')}`],
  ])
    await expectRoundTrip(
      page,
      buildSite(folder, 'line', { 'main.jsx': head + STOCK_APP + EXPOSE }),
    );
});

test('Fabric 5', async ({ page, appOnFabric5 }) => {
  const files = { 'main.jsx': setup('/fabric5') + EXPOSE };
  await expectRoundTrip(page, buildSite(appOnFabric5, 'recipe', files));
});

test('the main entry on Fabric 5 names the right one', async ({ page, appOnFabric5 }) => {
  const site = buildSite(appOnFabric5, 'wrong', { 'main.jsx': `import '${manifest.name}';` });
  await expect(withSite(page, site, () => {})).rejects.toThrow(/older than version 6[^]*fabric5/);
});

test('require, in a bundle', async ({ page, app }) => {
  writeFiles(app, { 'required.cjs': setup("require('fabric')") + EXPOSE });
  run(app, process.execPath, 'webpack.js', './required.cjs');
  writeFiles(app, {
    'webpacked/index.html': '<!doctype html><body><script src="main.js"></script>',
  });
  await expectRoundTrip(page, join(app, 'webpacked'));
});

const FABRIC_SCRIPTS = {
  5: 'fabric5/dist/fabric.min.js',
  6: 'fabric6/dist/index.min.js',
  7: 'fabric/dist/index.min.js',
};

function scriptSite(app, fabricScript) {
  const ours = join(app, 'node_modules', manifest.name, manifest.unpkg);
  return writeFiles(join(app, 'script-tag'), {
    'index.html': `<!doctype html>${setup('<script src')}<script>${EXPOSE}</script>`,
    'fabric.min.js': fabricScript ? readFileSync(join(ROOT, 'node_modules', fabricScript)) : '',
    'fabric-gaussian-blur.min.js': readFileSync(ours),
  });
}

for (const [version, script] of Object.entries(FABRIC_SCRIPTS)) {
  test(`a script tag after Fabric ${version}`, async ({ page, app }) => {
    await expectRoundTrip(page, scriptSite(app, script));
    expect(await page.evaluate('typeof fabricGaussianBlur.installGaussianBlur')).toBe('function');
    expect(await page.evaluate("'BlurImage' in fabricGaussianBlur")).toBe(version !== '5');
  });
}

test('a script tag without Fabric says what to load first', async ({ page, app }) => {
  await expect(withSite(page, scriptSite(app), () => {})).rejects.toThrow(
    /no global `fabric`. Load Fabric/,
  );
});

test('a scene that was saved on Fabric 5 gives the same bytes on 7, and back', async ({
  page,
  app,
}) => {
  let saved;
  const pictures = [];
  for (const version of [5, 7, 5]) {
    await withSite(page, scriptSite(app, FABRIC_SCRIPTS[version]), async () => {
      await expectBlurred(page);
      if (saved) await reload(page, saved);
      else
        await page.evaluate(`Object.assign(stage.item(0).filters[0], {
          radius: [3, 9], quality: 'precise', edge: 'mirror', dither: true,
          mask: { shapes: [{ type: 'ellipse', x: 50, y: 50, width: 400, height: 300, feather: 9 }] },
        })`);
      // Each Fabric writes an address of its own server.
      saved = (await reload(page)).replace(/http:[^"]*photo.jpg/, 'photo.jpg');
      pictures.push(await page.evaluate('stage.toDataURL()'));
    });
  }
  expect(JSON.parse(saved).objects[0].filters).toMatchObject([{ radius: [3, 9], dither: true }]);
  expect(new Set(pictures).size).toBe(1);
});

test("replacing Fabric's Blur by hand in a filter panel, without the line", async ({
  page,
  app,
}) => {
  const panel = `
    import { Canvas, FabricImage, filters } from 'fabric';
    document.body.innerHTML = '<canvas width="640" height="480"></canvas><input id="slider" type="range" max="1" step="0.1">';
    const canvas = new Canvas(document.querySelector('canvas'));
    const chain = [new filters.Invert(), new filters.Blur({ blur: 0.1 }), new filters.Invert()];
    const image = await FabricImage.fromURL('photo.jpg', {}, { left: 320, top: 240, filters: chain });
    canvas.add(image);
    import { applyFiltersAsync, GaussianBlur, radiusFromFabricBlur } from 'fabric-gaussian-blur';

    slider.oninput = () => {
      const radius = radiusFromFabricBlur(slider.valueAsNumber, image);
      const index = image.filters.findIndex((each) => /Blur$/.test(each?.toObject().type));
      image.filters[index < 0 ? image.filters.length : index] = new GaussianBlur({ radius });
      applyFiltersAsync(image); // no debouncing, and no renderAll
    };
    ${EXPOSE}`;
  await withSite(page, buildSite(app, 'panel', { 'main.jsx': panel }), async () => {
    await page.waitForFunction('window.stage');
    for (const value of ['0.2', '0.4']) await page.getByRole('slider').fill(value);
    await expectBlurred(page, 0.0489 * 0.4 * PHOTO.height);
    const types = await page.evaluate('stage.item(0).filters.map((each) => each.type)');
    expect(types).toEqual(['Invert', 'GaussianBlur', 'Invert']);
  });
});

/** StrictMode mounts twice only in React's development build. */
const DEVELOPMENT = `export default { define: { 'process.env.NODE_ENV': '"development"' } };`;

test("React, with StrictMode's double mount", async ({ page, app }) => {
  const site = buildSite(app, 'react', {
    'vite.config.js': DEVELOPMENT,
    'Photo.jsx': setup('function Photo'),
    'main.jsx': `
      import { StrictMode, useEffect } from 'react';
      import { createRoot } from 'react-dom/client';
      import { Photo } from './Photo.jsx';
      const Counter = () => useEffect(() => void (window.mounts = (window.mounts ?? 0) + 1), []);
      window.root = createRoot(document.querySelector('#root'));
      window.show = (radius) =>
        root.render(<StrictMode><Counter /><Photo src="photo.jpg" radius={radius} /></StrictMode>);
      show(12);`,
  });
  await withSite(page, site, async () => {
    await expectBlurred(page);
    expect(await page.evaluate('mounts')).toBe(2);
    await page.evaluate('show(5)');
    await expectBlurred(page, 5);
    await page.evaluate('root.unmount()');
    await expect(page.locator('canvas')).toHaveCount(0);
  });
});

test('a page that is rendered on a server', async ({ page, app }) => {
  const folder = writeFiles(join(app, 'server'), {
    'Photo.jsx': setup('function Photo'),
    'Page.jsx': setup('function Page'),
    'server.jsx': `
      import { renderToString } from 'react-dom/server';
      import { Page } from './Page.jsx';
      import { Photo } from './Photo.jsx';
      console.log(JSON.stringify([<Page />, <Photo radius={12} />].map((each) => renderToString(each))));`,
  });
  run(folder, 'npx', 'vite', 'build', '--ssr', 'server.jsx');
  const [html, photoAlone] = JSON.parse(run(folder, process.execPath, 'dist/server.js'));
  expect([html, photoAlone]).toEqual(['<p>Loading the photo…</p>', '<div></div>']);
  const site = buildSite(app, 'server', {
    'index.html': `<!doctype html><div id="root">${html}</div><script type="module" src="main.jsx"></script>`,
    'main.jsx': `
      import { hydrateRoot } from 'react-dom/client';
      import { Page } from './Page.jsx';
      hydrateRoot(document.querySelector('#root'), <Page />);`,
  });
  await withSite(page, site, () => expectBlurred(page));
});

test('the visual tests share one baseline, and fail for a wrong radius and for a preview', async ({
  page,
  app,
}) => {
  const scene = `
    import { Canvas } from 'fabric';
    import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
    const fault = new URLSearchParams(location.search);
    document.body.innerHTML = '<canvas width="320" height="240"></canvas><input id="slider" type="range" aria-label="Radius">';
    const canvas = new Canvas(document.querySelector('canvas'));
    const filter = new GaussianBlur({ radius: 2, quality: 'precise' });
    const place = { left: 160, top: 120, scaleX: 0.5, scaleY: 0.5 };
    const image = await BlurImage.fromURL('photo.jpg', {}, { ...place, filters: [filter] });
    canvas.add(image);
    canvas.renderAll();
    function setRadius(radius) {
      filter.radius = radius * (fault.get('factor') ?? 1);
      applyFiltersAsync(image);
    }
    slider.oninput = () => setRadius(slider.valueAsNumber);
    if (fault.has('custom')) {
      // As a component library's: no input, and debounced.
      slider.outerHTML = '<div id="slider" role="slider" tabindex="0" aria-label="Radius">o</div>';
      let timer;
      slider.onkeydown = ({ key }) => {
        slider.ariaValueNow = key === 'Home' ? 0 : Number(slider.ariaValueNow) + 1;
        clearTimeout(timer);
        timer = setTimeout(() => requestAnimationFrame(() => setRadius(slider.ariaValueNow)), 300);
      };
    }
    if (fault.has('preview')) {
      canvas.requestRenderAll = () => canvas.renderAll();
      canvas.on('after:render', () => image._filteredEl || (canvas.renderAll = () => {}));
    }
    // The recipe must be able to wait on a page whose policy forbids eval.
    const content = "script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";
    const httpEquiv = 'Content-Security-Policy';
    document.head.append(Object.assign(document.createElement('meta'), { httpEquiv, content }));
    await new Promise((resolve) => setTimeout(resolve, 1000));
    ${sampleOf('docs/visual-testing.md', 'settled: ')}`;
  const recipeOf = (text) => sampleOf('docs/visual-testing.md', text);
  const use = JSON.stringify({ launchOptions: { executablePath: findChromium() } });
  const config = recipeOf('defineConfig').replace('defineConfig({', `$& use: ${use},`);
  /** Not by `run`, which would hold up the server in this process. */
  async function outcomeAt(url, ...flags) {
    const recipe = recipeOf(url.includes('custom') ? 'pauseAt' : ".fill('24')");
    const folder = writeFiles(join(app, 'visual-tests'), {
      'playwright.config.ts': config,
      'scene.spec.ts': recipe.replace('http://localhost:5173/', url),
    });
    const { PATH, HOME } = process.env;
    const child = spawn('npx', ['playwright', 'test', ...flags], {
      cwd: folder,
      env: { PATH, HOME },
    });
    let output = '';
    child.stdout.on('data', (chunk) => (output += chunk));
    const [status] = await once(child, 'close');
    return status === 0
      ? 'passes'
      : /pixels \(ratio.*are different/.test(output)
        ? 'differs'
        : output;
  }
  await withSite(page, buildSite(app, 'visual', { 'main.jsx': scene }), async (origin) => {
    expect(await outcomeAt(origin, '--update-snapshots')).toBe('passes');
    const baselines = readdirSync(join(app, 'visual-tests/baselines/scene.spec.ts'));
    expect(baselines, 'no platform is in its name').toEqual(['scene.png']);
    for (const url of [origin, `${origin}/?custom`]) expect(await outcomeAt(url)).toBe('passes');
    for (const fault of ['factor=0.75', 'custom&factor=1.25', 'preview'])
      expect(await outcomeAt(`${origin}/?${fault}`), fault).toBe('differs');
  });
});
