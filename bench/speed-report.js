// The benchmark's results as tables and a chart.
import * as Plot from '@observablehq/plot';
import { COLOURS, writeChart } from './chart.js';
import { table } from './markdown.js';

const OURS = ['blur, fast', 'blur, precise', 'applyFiltersAsync'];
const isBrowserPeer = ({ name }) => !OURS.includes(name) && name !== 'sharp';

const whole = (value) => (value === undefined ? '–' : value.toFixed(value < 10 ? 1 : 0));
const span = (values) =>
  [...new Set([Math.min(...values), Math.max(...values)].map((value) => value.toFixed(2)))].join(
    ' to ',
  );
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

function targets(results) {
  const { radii, byRadius, byContent, bySize, memory, kilobytes } = results;
  const speedUps = (name, alphas, isPeer = isBrowserPeer) =>
    alphas.flatMap((alpha) => {
      const rows = raceOf(results, alpha);
      const best = (radius) =>
        Math.min(...rows.filter((row) => row.radius === radius && isPeer(row)).map(({ ms }) => ms));
      return radii.map((radius) => best(radius) / timeOf(rows, name, radius));
    });
  const atLeast = (what, floor, values) => [
    what,
    `≥ ${floor}`,
    span(values),
    Math.min(...values) >= floor ? 'yes' : '**no**',
  ];
  const atMost = (what, cap, values) => [
    what,
    `≤ ${cap}`,
    span(values),
    Math.max(...values) <= cap ? 'yes' : '**no**',
  ];
  const evenness = Object.values(byRadius).map(
    (times) => Math.max(...Object.values(times)) / Math.min(...Object.values(times)),
  );
  const held = Object.values(memory);
  return table(
    ['What', 'Aim', 'Measured', 'Met'],
    [
      atLeast('`fast`, one thread, opaque: times as fast', 2.5, speedUps(OURS[0], [false])),
      atLeast('`fast`, one thread, with alpha', 2, speedUps(OURS[0], [true])),
      atLeast('`precise`, one thread, opaque', 1.4, speedUps(OURS[1], [false])),
      atLeast('`precise`, one thread, with alpha', 1.4, speedUps(OURS[1], [true])),
      atLeast('`applyFiltersAsync`, two workers, opaque', 4, speedUps(OURS[2], [false])),
      atLeast('`applyFiltersAsync`, two workers, with alpha', 4, speedUps(OURS[2], [true])),
      atLeast(
        '`applyFiltersAsync` against sharp on two threads',
        1,
        speedUps(OURS[2], [false, true], ({ name }) => name === 'sharp'),
      ),
      atMost('Slowest radius from 1 to 2000 over the fastest, by edge', 1.5, evenness),
      atMost('Mostly black or transparent over busy', 1.15, [
        byContent.black / byContent.busy,
        byContent.transparent / byContent.busyAlpha,
      ]),
      ...(bySize
        ? [atMost('Time per pixel, 120 MP over 12 MP', 1.3, [bySize[120] / bySize[12]])]
        : []),
      ...[
        ['at rest', 'rested'],
        ['while input goes on', 'late'],
      ].map(([when, moment]) =>
        atMost(
          `MB resident a worker, beyond one copy of the source, ${when}`,
          32,
          held.map((each) => (each[moment].resident - each.source) / 2),
        ),
      ),
      ...(held[0].late.live === undefined
        ? []
        : [
            atMost(
              `MB of live growth over ${held[0].changes} radius changes`,
              1,
              held.map(({ early, late }) => late.live - early.live),
            ),
          ]),
      atMost('Plugin with worker and kernels, kB gzipped', 30, [kilobytes.gzip]),
    ],
  );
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
  const { machine, races, byRadius, byContent, slider, coldStart, phases, memory } = results;
  const megabytes = ({ live, trimmed, resident }) =>
    [live, trimmed, resident].map(whole).join(' / ');
  return {
    machine: `Measured in ${machine.browser} on ${machine.cores} cores of an ${machine.processor}.`,
    targets: targets(results),
    peers: races.map((race) => raceTable(results, race)).join('\n\n'),
    evenness: [
      table(
        ['Edge', ...Object.keys(byRadius.clamp).map((radius) => `σ ${radius}`)],
        Object.entries(byRadius).map(([edge, times]) => [edge, ...Object.values(times).map(whole)]),
      ),
      `A region of 300 × 400 pixels, blurred in place, takes ${whole(byContent.region)} ms.`,
    ].join('\n\n'),
    slider: table(
      [
        'Photo',
        'New pictures a second',
        '95% painted within, ms',
        'Longest task',
        'Last input to full result, ms',
      ],
      Object.entries(slider).map(([size, { rate, delay, longestTask, final }]) => [
        `${size} MP`,
        whole(rate),
        whole(delay),
        longestTask ? `${longestTask} ms` : 'under 50 ms',
        whole(final),
      ]),
    ),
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
        ['First `applyFiltersAsync`, 12 MP JPEG', whole(coldStart.firstAsync)],
      ],
    ),
    size: table(
      ['kB', "The page's code", 'Worker', 'Kernels', 'In all, gzip', 'In all, Brotli'],
      [['The plugin', ...Object.values(results.kilobytes).map((size) => size.toFixed(1))]],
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
  const [below, left] = [/^(apply|ctx|Stack)/, /^Fabric/];
  writeChart('speed', {
    width: 720,
    height: 420,
    x: {
      type: 'log',
      domain: [25, 10_000],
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
