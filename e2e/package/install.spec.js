// The packed package under each tool that builds or checks it.
import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { busy } from '../../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../../src/testing/reference.js';
import { sampleOf } from '../support/manual.js';
import { ROOT, serveFolder } from '../support/server.js';
import { createApp, manifest, pinned, run, test } from './apps.js';

const SOURCE = busy(64, 200);

async function expectBlurredInWorkers(page, url) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(url);
  await expect.poll(async () => errors[0] ?? page.evaluate('typeof blurInApp')).toBe('function');
  const { bytes, status } = await page.evaluate((source) => window.blurInApp(source), {
    ...SOURCE,
    data: [...SOURCE.data],
  });
  expect(largestError({ data: bytes }, referenceBlur(SOURCE, { radius: 4 }))).toBeLessThan(
    BOUNDS.fast,
  );
  expect(status).toMatchObject({ thread: 'workers', kernel: 'simd', reasons: [] });
  expect(page.workers().length).toBeGreaterThan(0);
}

async function expectSiteWorks(page, folder, path = '/', options = {}) {
  const server = await serveFolder(folder, options);
  await expectBlurredInWorkers(page, server.origin + path).finally(server.close);
}

test.describe.configure({ mode: 'default' });

test('Vite dev', async ({ page, app }) => {
  const vite = spawn(process.execPath, ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1'], {
    cwd: app,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: '1' },
  });
  let output = '';
  vite.stdout.on('data', (chunk) => (output += chunk));
  try {
    await expect.poll(() => output).toMatch(/http:\S+/);
    await expectBlurredInWorkers(page, /http:\S+/.exec(output)[0]);
  } finally {
    vite.kill();
  }
});

test('Vite build, also with fabric/es, and with the hosted worker on a strict page', async ({
  page,
  app,
}) => {
  run(app, 'npx', 'vite', 'build');
  await expectSiteWorks(page, join(app, 'dist'));
  await expectSiteWorks(page, join(app, 'dist'), '/es.html');
  const headers = {
    'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
  };
  await expectSiteWorks(page, join(app, 'dist'), '/hosted.html', { headers });
});

test('two entries on one page share their classes and their pool', async ({ page, app }) => {
  run(app, 'npx', 'vite', 'build');
  await expectSiteWorks(page, join(app, 'dist'), '/two-entries.html');
});

test('webpack 5', async ({ page, app }) => {
  run(app, process.execPath, 'webpack.js', './main.js');
  await expectSiteWorks(page, join(app, 'webpacked'));
});

test('an import map, no bundler, and the package on a second origin', async ({ page, app }) => {
  const other = await serveFolder(join(app, 'node_modules'), {
    headers: { 'access-control-allow-origin': '*' },
  });
  const imports = {
    fabric: `${other.origin}/fabric/dist/index.min.mjs`,
    'fabric-gaussian-blur': `${other.origin}/fabric-gaussian-blur/dist/index.js`,
  };
  const html = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script><script type="module" src="main.js"></script>`;
  writeFileSync(join(app, 'mapped.html'), html);
  await expectSiteWorks(page, app, '/mapped.html').finally(other.close);
});

test('every entry point imports in bare Node and starts nothing, and /core works', ({ app }) => {
  const entries = Object.keys(manifest.exports).filter(
    (entry) => !['./package.json', './fabric5'].includes(entry),
  );
  // Fabric's optional canvas package failed to build, as npm would leave it.
  rmSync(join(app, 'node_modules/canvas'), { recursive: true, force: true });
  writeFileSync(join(app, 'source.rgba'), SOURCE.data);
  const names = entries.map((entry) => manifest.name + entry.slice(1));
  const { started, instances, bytes } = JSON.parse(
    run(app, process.execPath, 'bare-node.js', ...names),
  );
  expect(started).toEqual([]);
  expect(instances, 'SIMD kernels that blur then compiled').toBeGreaterThan(0);
  expect(largestError({ data: bytes }, referenceBlur(SOURCE, { radius: 4 }))).toBeLessThan(
    BOUNDS.fast,
  );
});

test('publint and Are the Types Wrong pass', ({ tarball }) => {
  expect(run(ROOT, 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  const attw = (...options) =>
    run(ROOT, 'npx', 'attw', tarball, '--no-definitely-typed', ...options);
  expect(attw('--exclude-entrypoints', 'es', 'es/filter')).toContain('No problems found');
  // `fabric/es` cannot be required.
  const forEs = ['--entrypoints', 'es', 'es/filter', '--ignore-rules', 'cjs-resolves-to-esm'];
  expect(attw(...forEs)).toContain('No problems found');
});

test("the README's line installs from a clone, which builds itself", async ({ page, scratch }) => {
  const repository = join(scratch, manifest.name);
  mkdirSync(repository);
  const files = run(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(repository, file));
  for (const command of [
    'init',
    'add .',
    '-c user.name=test -c user.email=test@example.invalid commit -m test',
  ])
    run(repository, 'git', ...command.split(' '));
  const folder = createApp(join(scratch, 'from-git'), ['fabric', 'vite'].map(pinned));
  run(folder, 'bash', '-c', sampleOf('README.md', 'npm install'));
  run(folder, 'npx', 'vite', 'build');
  await expectSiteWorks(page, join(folder, 'dist'));
});
