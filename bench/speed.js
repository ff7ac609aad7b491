// npm run bench               everything; rewrites the figures in docs/performance.md
// npm run bench -- --quick    12 MP only and fewer rounds; prints, and writes nothing
// npm run bench -- --motion   only drags, glass, video and size; rewrites their figures
// npm run bench -- --against <commit>    only this checkout beside that commit; prints
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { inPage } from './browser.js';
import { buildCommit } from './commit.js';
import { collages, firstBlurs } from './first.js';
import { printSections, writeSections } from './markdown.js';
import { motionAgainst, motionSections, videoMemorySection } from './motion.js';
import { sharpError } from './native.js';
import { sizeSection } from './size.js';
import {
  againstTable,
  besideTable,
  collageTable,
  crowdsTable,
  firstTable,
  sharingTable,
  zonesAgainstTable,
  sectionsOf,
  writeSpeedChart,
} from './speed-report.js';

const { quick, against, motion } = parseArgs({
  options: { quick: { type: 'boolean' }, against: { type: 'string' }, motion: { type: 'boolean' } },
}).values;
const radii = quick ? [3, 50] : [1, 3, 10, 50, 200];
const rounds = quick ? 3 : 5;
/** The manual's figures are those of 12 MP, so it gets the most rounds. */
const roundsAt = (megapixels) => (quick ? rounds : { 1: 3, 12: 11, 48: 1 }[megapixels]);

function measure(module, name, options) {
  console.error(name, JSON.stringify(options ?? ''));
  return inPage(module, name, options);
}

const ON_SCREEN = [
  'FabricImage, unblurred',
  "ctx.filter, at the screen's size",
  'BlurImage',
  'BlurImage, lazy',
];
const trialsOf = (ways) => Object.fromEntries(ways.map((way) => [way, { way }]));

/** A trim would flatter the figures after it, so trimmed ones come from a browser of their own. */
async function memoryOf(options) {
  const figures = await measure('memory', 'memory', options);
  if (quick) return figures;
  const trimmed = await measure('memory', 'memory', { ...options, trim: true });
  for (const moment of ['early', 'late', 'rested']) Object.assign(figures[moment], trimmed[moment]);
  return figures;
}

if (against) {
  const { commit, dist } = buildCommit(against);
  const options = { dist, rounds: roundsAt(12) };
  /** The figures of that commit and of this checkout, each from a browser of its own. */
  const both = async (module, name, more) => [
    await measure(module, name, { pixelRatio: 2, ...more, commit }),
    await measure(module, name, { pixelRatio: 2, ...more }),
  ];
  const byAlpha = [];
  for (const alpha of [false, true]) {
    const radii = [1, 3, 6, 10, 12, 50, 2000, [40, 1], [1, 40]];
    byAlpha.push(await measure('against', 'byRadius', { ...options, alpha, radii }));
  }
  const zones = await measure('selective', 'everyday', { ...options, rounds: 5 });
  const trials = {
    [`BlurImage, ${against}`]: { way: 'BlurImage', dist: options.dist },
    ...trialsOf(ON_SCREEN),
  };
  await printSections({
    'an awaited call on Fabric 7, ms': besideTable(
      against,
      await both('awaited', 'awaitedCalls', { rounds }),
    ),
    'an awaited call on Fabric 5, ms': besideTable(
      against,
      await both('awaited', 'awaitedCalls', { rounds, fabric: 'fabric5' }),
    ),
    'a slideshow, MB': besideTable(against, await both('awaited', 'slideshow')),
    first: firstTable(await firstBlurs(trials, options.rounds)),
    collage: collageTable(await collages(trials, 3)),
    sharing: sharingTable(
      await measure('sharing', 'sharing', {
        dists: [options.dist, 'dist'],
        rounds: options.rounds,
      }),
    ),
    [`crowds, ${against}`]: crowdsTable(await measure('crowds', 'crowds', options)),
    crowds: crowdsTable(await measure('crowds', 'crowds')),
    radii: againstTable(against, byAlpha),
    zones: zonesAgainstTable(against, zones),
    ...(await motionAgainst(measure, against, commit)),
  });
  process.exit();
}

if (!quick) {
  const sections = { ...(await motionSections(measure)), size: await sizeSection() };
  await printSections(sections);
  await writeSections('docs/performance.md', sections);
  if (motion) process.exit();
}

const results = { radii, races: [], errors: [] };
results.machine = {
  ...(await measure('race', 'engine')),
  processor: cpus()[0].model,
  cores: cpus().length,
};
for (const alpha of [false, true]) {
  const native = await Promise.all(
    radii.map(async (radius) => ({
      name: 'sharp',
      radius,
      error: await sharpError(alpha, radius),
    })),
  );
  results.errors.push(
    ...[...(await measure('race', 'errors', { alpha, radii })), ...native].map((row) => ({
      ...row,
      alpha,
    })),
  );
}
for (const megapixels of quick ? [12] : [1, 12, 48]) {
  for (const alpha of [false, true]) {
    const slowAt = quick ? [] : megapixels > 1 ? [10] : radii;
    const rows = await measure('race', 'race', {
      megapixels,
      alpha,
      radii,
      rounds: roundsAt(megapixels),
      slowAt,
    });
    results.races.push({ megapixels, alpha, rows });
  }
}
results.byRadius = await measure('evenness', 'byRadius', {
  radii: quick ? [1, 2000] : [1, 3, 10, 50, 200, 2000],
  rounds: roundsAt(12),
});
results.byContent = await measure('evenness', 'byContent', { rounds });
if (!quick) results.bySize = await measure('evenness', 'bySize', { rounds: 5 });
if (!quick) {
  for (const name of ['everyday', 'isolation', 'faces', 'worstMasks'])
    results[name] = await measure('selective', name, { rounds });
}
const atFullSize = ['decoding alone', 'ctx.filter', 'applyFiltersAsync'];
results.first = await firstBlurs(trialsOf([...ON_SCREEN, ...atFullSize]), roundsAt(12));
results.collage = await collages(
  {
    ...trialsOf(ON_SCREEN),
    'BlurImage, lazy, with 120 photos at 2%': { way: 'BlurImage, lazy', count: 120, scale: 0.02 },
  },
  quick ? 1 : 3,
);
results.sharing = await measure('sharing', 'sharing', { rounds: roundsAt(12) });
results.crowds = await measure('crowds', 'crowds');
results.dither = await measure('dither', 'dither', { rounds: roundsAt(12) });
results.coldStart = await measure('profile', 'coldStart');
results.phases = await measure('profile', 'phases', { rounds: 2 * rounds });
results.memory = { 'BlurPool.blur': await memoryOf({ changes: quick ? 20 : 200 }) };
if (!quick) results.memory.applyFiltersAsync = await memoryOf({ changes: 200, plugin: true });

const sections = sectionsOf(results);
if (!quick) sections['video memory'] = await videoMemorySection(measure);
await printSections(sections);
if (!quick) {
  const inManual = [
    'machine',
    'peers',
    'first',
    'collage',
    'sharing',
    'crowds',
    'dither',
    'zones',
    'memory',
    'video memory',
  ];
  await writeSections(
    'docs/performance.md',
    Object.fromEntries(inManual.map((name) => [name, sections[name]])),
  );
  writeSpeedChart(results);
}
