// The benchmark's results as tables and a chart.
import * as Plot from '@observablehq/plot';
import { COLOURS, writeChart } from './chart.js';
import { table, whole } from './markdown.js';

const OURS = ['blur, fast', 'blur, precise', 'applyFiltersAsync'];
const isBrowserPeer = ({ name }) => !OURS.includes(name) && name !== 'sharp';

const timeOf = (rows, name, radius) =>
  rows.find((row) => row.name === name && row.radius === radius)?.ms;
const raceOf = ({ races }, alpha) =>
  races.find((race) => race.megapixels === 12 && race.alpha === alpha).rows;

const errorOf = ({ errors }, name, alpha) =>
  Math.max(
    ...errors.filter((row) => row.name === name && row.alpha === alpha).map(({ error }) => error),
  );

function labelOf({ machine }, name) {
  if (name.endsWith('WebGL') && /SwiftShader|llvmpipe/i.test(machine.webgl))
    return `${name} (software-rendered)`;
  return (
    { sharp: 'sharp (Node, 2 threads)', applyFiltersAsync: 'applyFiltersAsync (2 workers)' }[
      name
    ] ?? name
  );
}

/** Ours against the fastest browser peer at each radius. */
function speedUps(results) {
  const line = (name, alpha) => {
    const rows = raceOf(results, alpha);
    const best = (radius) =>
      Math.min(
        ...rows.filter((row) => row.radius === radius && isBrowserPeer(row)).map(({ ms }) => ms),
      );
    const ratios = results.radii.map((radius) => best(radius) / timeOf(rows, name, radius));
    return [`${name}, ${alpha ? 'with alpha' : 'opaque'}`, ...ratios.map(whole)];
  };
  return table(
    ['Times as fast as the fastest browser peer', ...results.radii.map((radius) => `σ ${radius}`)],
    OURS.flatMap((name) => [line(name, false), line(name, true)]),
  );
}

/** One row for each contender, with alpha after the slash. */
function peersTable(results) {
  const both = (value) => [false, true].map(value).join(' / ').replace('– / –', '–');
  const names = [...new Set([...OURS, ...raceOf(results, false).map(({ name }) => name)])];
  return table(
    ['12 MP, opaque / with alpha', ...results.radii.map((radius) => `σ ${radius}`), 'Error'],
    names.map((name) => [
      labelOf(results, name),
      ...results.radii.map((radius) =>
        both((alpha) => whole(timeOf(raceOf(results, alpha), name, radius))),
      ),
      both((alpha) => whole(errorOf(results, name, alpha))),
    ]),
  );
}

export function againstTable(commit, byAlpha) {
  const times = (row, name) => `${whole(row[name])} (${(row.theirs / row[name]).toFixed(2)}×)`;
  return table(
    ['12 MP, ms', `blur of ${commit}`, 'blur', 'applyFiltersAsync', 'Largest difference'],
    byAlpha.flatMap((rows, alpha) =>
      rows.map((row) => [
        `σ ${row.radius}${alpha ? ', with alpha' : ''}`,
        whole(row.theirs),
        times(row, 'blur'),
        times(row, 'apply'),
        row.gap,
      ]),
    ),
  );
}

export const zonesAgainstTable = (commit, zones) =>
  table(
    ['12 MP at radius 30, ms', `blur of ${commit}`, 'blur'],
    Object.entries(zones).map(([name, { theirs, blur }]) => [
      name,
      whole(theirs),
      `${whole(blur)} (${(theirs / blur).toFixed(1)}×)`,
    ]),
  );

/** A cell has the result for each size of picture. */
export function firstTable(bySize) {
  const sizes = Object.values(bySize);
  const cell = (name, key) =>
    sizes[0][name][key] ? sizes.map((ways) => whole(ways[name][key])).join(' / ') : '–';
  return table(
    [`${Object.keys(bySize).join(' / ')}, ms`, 'First pixels', 'Final picture'],
    Object.keys(sizes[0]).map((name) => [name, cell(name, 'firstPixels'), cell(name, 'ms')]),
  );
}

export const collageTable = (ways) =>
  table(
    ['Kind of image', 'Until all show, ms', 'Until all are final, ms', 'Memory, MB'],
    Object.entries(ways).map(([name, { firstPixels, ms, megabytes }]) => [
      name,
      ...[firstPixels, ms, megabytes].map(whole),
    ]),
  );

export function sharingTable(jobs) {
  const rowsOf = ([name, times]) =>
    [...new Set(Object.keys(times).map((key) => key.split(' ')[0]))].map((dist) => {
      const [alone, ...shared] = ['blur', 'pool', 'apply'].map((way) => times[`${dist} ${way}`]);
      const label = dist === 'dist' ? name : `${name}, ${dist.split('/').at(-2)}`;
      return [label, ...shared.map((ms) => (alone / ms).toFixed(2))];
    });
  return table(
    ['Times as fast as `blur`, on 12 MP', '`BlurPool.blur`', '`applyFiltersAsync`'],
    Object.entries(jobs).flatMap(rowsOf),
  );
}

export const crowdsTable = (scenes) =>
  table(
    ['Scene', 'ms', 'Ten times as much, ms'],
    Object.entries(scenes).map(([name, times]) => [name, ...times.map(whole)]),
  );

function selectiveSections({ everyday, isolation, faces, worstMasks }) {
  const ratios = Object.entries(isolation).map(
    ([radius, { plain, isolated }]) =>
      `${(isolated / plain).toFixed(1)} times as long at radius ${radius}`,
  );
  return {
    zones: [
      table(
        ['`blur` on 12 MP at radius 30', 'ms'],
        Object.entries(everyday).map(([name, { blur }]) => [name, whole(blur)]),
      ),
      `Beside the same mask without it, \`isolate\` takes ${ratios.join(', ')}. \`applyFiltersAsync\` takes ${whole(faces[1])} ms for one face, and ${whole(faces[10])} ms for ten, each with its own filter.`,
      table(
        ['The slowest masks', 'Times a whole `precise` blur'],
        Object.entries(worstMasks).map(([name, ratio]) => [name, whole(ratio)]),
      ),
    ].join('\n\n'),
  };
}

function raceTable(results, { megapixels, alpha, rows }) {
  const names = [...new Set([...OURS, ...rows.map(({ name }) => name)])];
  const line = (name) => [
    labelOf(results, name),
    ...results.radii.map((radius) => whole(timeOf(rows, name, radius))),
    errorOf(results, name, alpha).toFixed(1),
  ];
  return table(
    [
      `${megapixels} MP, ${alpha ? 'with alpha' : 'opaque'}`,
      ...results.radii.map((radius) => `σ ${radius}`),
      'Error',
    ],
    names.map(line),
  );
}

export function sectionsOf(results) {
  const { machine, races, byRadius, byContent, bySize, coldStart, phases, memory } = results;
  const megabytes = ({ live, trimmed, resident }) =>
    [live, trimmed, resident].map(whole).join(' / ');
  return {
    machine: `Measured in ${machine.browser} on ${machine.cores} cores of an ${machine.processor}.`,
    peers: peersTable(results),
    first: firstTable(results.first),
    collage: collageTable(results.collage),
    sharing: sharingTable(results.sharing),
    crowds: crowdsTable(results.crowds),
    dither: table(
      ['`blur` on 12 MP', 'Times as long with `dither`'],
      Object.entries(results.dither).map(([name, { off, on }]) => [name, (on / off).toFixed(2)]),
    ),
    'speed-ups': speedUps(results),
    'all sizes': races.map((race) => raceTable(results, race)).join('\n\n'),
    evenness: [
      table(
        ['Edge', ...Object.keys(byRadius.clamp).map((radius) => `σ ${radius}`)],
        Object.entries(byRadius).map(([edge, times]) => [edge, ...Object.values(times).map(whole)]),
      ),
      `A region of 300 × 400 pixels, blurred in place, takes ${whole(byContent.region)} ms.`,
      `A mostly black picture takes ${(byContent.black / byContent.busy).toFixed(2)} of a busy one's time, a mostly transparent one ${(byContent.transparent / byContent.busyAlpha).toFixed(2)}.`,
      bySize
        ? `A pixel of 120 MP takes ${(bySize[120] / bySize[12]).toFixed(2)} of the time of one of 12 MP.`
        : '',
    ].join('\n\n'),
    ...(results.everyday && selectiveSections(results)),
    phases: table(
      ['12 MP, ms', ...Object.keys(phases.first)],
      [
        ['First call', ...Object.values(phases.first).map(whole)],
        ['New radius', ...Object.values(phases.next).map(whole)],
      ],
    ),
    'cold start': table(
      ['In a new page', 'ms'],
      [
        ['Import the plugin', whole(coldStart.load)],
        ['First `blur`, 1 MP', whole(coldStart.firstBlur)],
      ],
    ),
    memory: table(
      [
        'MB beyond source and result',
        'After 20 changes',
        `After ${Object.values(memory)[0].changes} more`,
        'At rest',
      ],
      Object.entries(memory).map(([name, { early, late, rested }]) => [
        `\`${name}\``,
        ...[early, late, rested].map(megabytes),
      ]),
    ),
  };
}

export function writeSpeedChart(results) {
  const points = raceOf(results, false)
    .filter(({ radius }) => radius === 10)
    .map(({ name, ms }) => ({
      label: labelOf(results, name),
      ms,
      error: errorOf(results, name, false),
      colour: COLOURS[OURS.includes(name) ? 0 : 4],
    }));
  const place = { x: 'ms', y: 'error', fill: 'colour' };
  const text = (keep, options) =>
    Plot.text(points.filter(keep), { ...place, text: 'label', ...options });
  const below = /^(apply|ctx|Stack)/;
  const left = /^Fabric/;
  writeChart('speed', {
    width: 720,
    height: 420,
    x: {
      type: 'log',
      domain: [15, 10_000],
      label: 'Time for 12 MP at radius 10, ms',
      tickFormat: 'd',
    },
    y: { type: 'log', domain: [0.3, 255], label: 'Largest error, levels of 255', tickFormat: '~g' },
    marks: [
      Plot.dot(points, { ...place, r: 5 }),
      text(({ label }) => below.test(label), { dy: 16 }),
      text(({ label }) => left.test(label), { dy: -14, dx: 20, textAnchor: 'end' }),
      text(({ label }) => !below.test(label) && !left.test(label), { dy: -14 }),
    ],
  });
}

/** Named figures of another commit and of this checkout. */
export const besideTable = (commit, [theirs, ours]) =>
  table(
    ['', commit, 'This checkout', 'Ratio'],
    Object.keys(ours).map((name) => [
      name,
      whole(theirs[name]),
      whole(ours[name]),
      (ours[name] / theirs[name]).toFixed(2),
    ]),
  );
