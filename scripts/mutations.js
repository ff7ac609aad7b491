// Shows that the tests can fail: puts known faults into a copy of the source, one at a time.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const BLUR_FAULTS = {
  "the listing's sign": ['src/filter/fits.ts', '[-0.4486,', '[0.4486,'],
  'a dropped carry': [
    'src/tiles/carries.ts',
    'addDecayed(carry, recursion,',
    'addDecayed(carry.fill(0), recursion,',
  ],
  'box weights on the grid': ['src/grid/axis.ts', 'if (axis.factor === 1) return d', 'return d'],
  'no premultiplying': [
    'src/kernel/assembly/unpack.ts',
    'multiplyAdd(value, alpha,',
    'multiplyAdd(value, f32x4.splat(255),',
  ],
};
const cases = (pattern) =>
  `npx playwright test cases.spec --project chromium --grep "${pattern}" -x`;

/** Each fault is a file, a text in it and what replaces that. Every one of its suites must catch it. */
const TRIALS = [
  {
    faults: BLUR_FAULTS,
    suites: {
      unit: 'npx vitest run src/blur.test.ts src/grid src/tiles --bail 1',
      browser: cases('core.js.*(direct convolution|fringe)'),
    },
  },
  {
    faults: {
      'a frame that is not taken at the call': [
        'plugin/image/requests.ts',
        'source.capture()',
        'source.check()',
      ],
    },
    suites: { browser: cases('frames.js.*every reader') },
  },
  {
    faults: {
      'an image that counts as seen off screen': [
        'plugin/fabric/surfaces.ts',
        '!isEmpty(intersect(shown, boxOf(image)))',
        'shown',
      ],
    },
    suites: { browser: cases('viewers.js.*off screen in a group') },
  },
  {
    faults: {
      'a gate that throws nothing': [
        'plugin/fabric/exports.ts',
        'failures.length > 0',
        'failures.length < 0',
      ],
    },
    suites: { browser: cases('exports.js.*an export throws') },
  },
  {
    faults: {
      'a load that passes over a lost filter': [
        'plugin/filter/plain-images.ts',
        '>= expected',
        '>= 0',
      ],
    },
    suites: { browser: cases('loading.js.*saved Composed') },
  },
];
const BUILD = 'node scripts/build-kernel.js && node scripts/build-package.js';

const copy = mkdtempSync(join(tmpdir(), 'mutant-'));
const run = (command) => spawnSync(command, { cwd: copy, shell: true, encoding: 'utf8' });

/** Each suite must pass, or else fail on an assertion and not by a crash. */
function check(name, suites, shouldPass) {
  const built = run(BUILD);
  if (built.status !== 0) throw new Error(`${name} does not build:\n${built.stderr}`);
  for (const [suite, command] of Object.entries(suites)) {
    const { status, stdout, stderr } = run(command);
    const caught = status !== 0 && /AssertionError|Property failed/.test(stdout + stderr);
    if (shouldPass ? status !== 0 : !caught)
      throw new Error(`${name}: the ${suite} tests ended with ${status}\n${stdout}${stderr}`);
    console.log(`${name}: the ${suite} tests ${shouldPass ? 'pass' : 'fail, as they should'}`);
  }
}

try {
  for (const name of [
    'src',
    'workers',
    'plugin',
    'e2e',
    'scripts',
    'package.json',
    'tsconfig.json',
    'vite.config.ts',
    'playwright.config.js',
  ]) {
    cpSync(name, join(copy, name), { recursive: true });
  }
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  const all = TRIALS.flatMap(({ suites }) => Object.values(suites));
  check('no fault', { unchanged: all.join(' && ') }, true);
  for (const { faults, suites } of TRIALS) {
    for (const [name, [file, right, wrong]] of Object.entries(faults)) {
      const source = readFileSync(file, 'utf8');
      const mutant = source.replace(right, wrong);
      if (mutant === source) throw new Error(`${file} no longer has ${right}`);
      writeFileSync(join(copy, file), mutant);
      check(name, suites, false);
      writeFileSync(join(copy, file), source);
    }
  }
} finally {
  rmSync(copy, { recursive: true, force: true });
}
