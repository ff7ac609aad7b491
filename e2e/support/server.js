// Static servers on the loopback interface, for the tests and the benchmark.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { changingPicture, photoFile } from './served-pictures.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.jpeg': 'image/jpeg',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};

/**
 * `answer(url)` gives `{ body, type, headers }`. If it throws, the answer is 404.
 * In the query, `delay` puts the answer off by so many ms, and `pause` its second half.
 */
async function serve(answer) {
  const server = createServer(async (request, response) => {
    try {
      const url = new URL(request.url, 'http://localhost');
      await sleep(Number(url.searchParams.get('delay')), null, { ref: false });
      const { body, type, headers } = await answer(url);
      response.writeHead(200, {
        'content-type': TYPES[type] ?? 'application/octet-stream',
        ...headers,
      });
      const pause = Number(url.searchParams.get('pause'));
      if (pause) response.write(body.subarray(0, body.length >> 1));
      if (pause) await sleep(pause);
      response.end(pause ? body.subarray(body.length >> 1) : body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { origin: `http://127.0.0.1:${server.address().port}`, close };
}

async function fileIn(folder, path) {
  const file = join(folder, normalize(decodeURIComponent(path.replace(/\/$/, '/index.html'))));
  return { body: await readFile(file), type: extname(file) };
}

/** Serves a folder as it is, under `base`. */
export function serveFolder(folder, { base = '', headers } = {}) {
  return serve(async ({ pathname }) => {
    if (!pathname.startsWith(`${base}/`)) throw new Error('Outside the site');
    return { ...(await fileIn(folder, pathname.slice(base.length))), headers };
  });
}

const FABRICS = {
  fabric7: { fabric: 'node_modules/fabric/dist/index.min.mjs' },
  fabric6: { fabric: 'node_modules/fabric6/dist/index.min.mjs' },
  fabric5: {
    fabric: 'e2e/support/fabric5/fabric.js',
    'fabric-gaussian-blur': 'e2e/support/fabric5/plugin.js',
  },
};
const FABRIC5_SCRIPT = '<script src="node_modules/fabric5/dist/fabric.js"></script>';
const MODULES = {
  '@erase2d/fabric': 'node_modules/@erase2d/fabric/dist/fabric/index.js',
  chai: 'node_modules/chai/index.js',
  vue: 'node_modules/vue/dist/vue.runtime.esm-browser.prod.js',
  glur: 'node_modules/glur/lib/index.mjs',
  'stackblur-canvas': 'node_modules/stackblur-canvas/dist/stackblur.mjs',
  'fabric-gaussian-blur': 'dist/index.js',
  'fabric-gaussian-blur/core': 'dist/core.js',
  'fabric-gaussian-blur/workers': 'dist/workers.js',
};

/** Scripts do not change while a server lives, so each case need not fetch and compile them again. */
const CACHED = { 'cache-control': 'max-age=3600' };

/** Only an isolated page may measure its memory. */
const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

/**
 * Serves the checkout under /fabric7/, /fabric6/ and /fabric5/. It resolves package names itself, because
 * a strict Content Security Policy forbids an import map. `page?script=…&csp=…` runs a module. Under
 * /fabric7-<hash>/ and the like, the package is the benchmark's build of that commit.
 */
export function serveCheckout() {
  return serve(async ({ pathname, searchParams }) => {
    const [, base, flavour, commit, path] = pathname.match(/^\/((fabric\d)(?:-(\w+))?)(\/.*)/);
    if (path === '/page') {
      const script = searchParams.get('script');
      const csp = searchParams.get('csp');
      const first = flavour === 'fabric5' ? FABRIC5_SCRIPT : '';
      const body = `<!doctype html><body>${first}<script type="module" src="${encodeURI(script)}"></script>`;
      const headers = {
        ...(csp && { 'content-security-policy': csp }),
        ...(searchParams.has('isolated') && ISOLATED),
      };
      return { body, type: '.html', headers };
    }
    if (path === '/changing.png') return changingPicture('png');
    if (path === '/changing.jpg') return changingPicture('jpeg', searchParams.get('cache'));
    if (path === '/photo') return photoFile(searchParams);
    const file = await fileIn(
      ROOT,
      commit ? path.replace(/^\/dist/, `/generated/commits/${commit}$&`) : path,
    );
    // Fabric 5 is a classic script, which needs sloppy mode.
    if (path.includes('/fabric5/dist/')) return { ...file, headers: CACHED };
    if (searchParams.has('cors')) file.headers = { 'access-control-allow-origin': '*' };
    if (!['.js', '.mjs'].includes(file.type) && !path.includes('/dist-extensions/')) return file;
    const modules = { ...MODULES, ...FABRICS[flavour] };
    const resolve = (whole, name) => (name in modules ? `from '/${base}/${modules[name]}'` : whole);
    const body = String(file.body).replace(/from ['"]([@\w/-]+)['"]/g, resolve);
    return { ...file, body, headers: { ...file.headers, ...CACHED } };
  });
}
