// npm run accuracy: redraws the figures of Vicanek's paper, and rewrites the tables in docs/accuracy.md.
import { cpus } from 'node:os';
import * as Plot from '@observablehq/plot';
import { blur } from 'fabric-gaussian-blur/core';
import { smooth } from 'fabric-gaussian-blur/signal';
import { busy } from '../src/testing/pictures.js';
import { BOUNDS, EDGES, largestError, referenceBlur } from '../src/testing/reference.js';
import { COLOURS, writeChart } from './chart.js';
import { printSections, table, writeSections } from './markdown.js';
import { interleave, timed } from './method.js';

const METHODS = ['vicanek', 'deriche', 'young-van-vliet', 'box', 'sampled', 'discrete', 'fft'];
const SIGMAS = [1, 5, 50];

const gaussian = (n, sigma) => Math.exp(-0.5 * (n / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));

/** The response to an impulse at n = 0. The error is in per cent of the Gaussian's maximum. */
function response(method, sigma) {
  const middle = 30 * sigma;
  const impulse = new Float64Array(2 * middle + 1).fill(1, middle, middle + 1);
  return Array.from(smooth(impulse, { sigma, method, edge: 'transparent' }), (value, index) => {
    const n = index - middle;
    return { method, n, value, error: (100 * (value - gaussian(n, sigma))) / gaussian(0, sigma) };
  });
}

function drawFigures(sigma, methods) {
  const points = methods
    .flatMap((method) => response(method, sigma))
    .filter(({ n }) => Math.abs(n) <= 5 * sigma);
  const curve = Array.from({ length: 201 }, (_, step) => (step / 20 - 5) * sigma).map((n) => ({
    n,
    value: gaussian(n, sigma),
  }));
  const legend = (frameAnchor, step) =>
    methods.map((method, index) =>
      Plot.text([`● ${method}`], { frameAnchor, dy: step * index, fill: COLOURS[index] }),
    );
  const common = {
    width: 440,
    height: 300,
    x: { label: 'Sample' },
    color: { domain: methods, range: COLOURS },
  };
  const dots = (y) =>
    Plot.dot(points, { x: 'n', y, fill: 'method', r: sigma > 1 ? 2 : 3.5, reverse: true });
  writeChart(`response-${sigma}`, {
    ...common,
    y: { label: `Impulse response at σ = ${sigma}; the line is the Gaussian` },
    marks: [
      Plot.line(curve, { x: 'n', y: 'value', stroke: '#868e96' }),
      dots('value'),
      legend('top-right', 16),
    ],
  });
  writeChart(`error-${sigma}`, {
    ...common,
    y: { label: `Error at σ = ${sigma}, % of the Gaussian's maximum` },
    marks: [
      Plot.ruleY([0]),
      Plot.line(points, { x: 'n', y: 'error', stroke: 'method' }),
      dots('error'),
      legend('bottom-right', -16),
    ],
  });
}

async function methodTable() {
  const samples = Float64Array.from({ length: 200_000 }, (_, n) => Math.sin(n));
  const trials = METHODS.flatMap((method) =>
    SIGMAS.map((sigma) => [method + sigma, () => timed(() => smooth(samples, { sigma, method }))]),
  );
  const times = await interleave(Object.fromEntries(trials), 9);
  const peak = (method, sigma) =>
    Math.max(...response(method, sigma).map(({ error }) => Math.abs(error)));
  const percent = (value) => (value < 0.001 ? '< 0.001%' : `${value.toPrecision(2)}%`);
  const cost = (method, sigma) => (times[method + sigma] / times[`vicanek${sigma}`]).toPrecision(2);
  return table(
    [
      'Method',
      ...SIGMAS.map((sigma) => `Error, σ ${sigma}`),
      ...SIGMAS.map((sigma) => `Cost, σ ${sigma}`),
    ],
    METHODS.map((method) => [
      `\`${method}\``,
      ...SIGMAS.map((sigma) => percent(peak(method, sigma))),
      ...SIGMAS.map((sigma) => cost(method, sigma)),
    ]),
  );
}

function pictureTable() {
  const radii = [0.1, 0.5, 1, 3, 10, 50, 2000];
  const pictures = [false, true].map((alpha) => busy(130, 150, { alpha }));
  const kinds = {
    fast: { quality: 'fast' },
    precise: { quality: 'precise' },
    linearLight: { linearLight: true },
  };
  const worst = (options) =>
    Math.max(
      ...pictures.flatMap((picture) =>
        EDGES.map((edge) =>
          largestError(
            blur(picture, { ...options, edge }),
            referenceBlur(picture, { ...options, edge }),
          ),
        ),
      ),
    );
  return table(
    ['Setting', 'Bound', ...radii.map((radius) => `σ ${radius}`)],
    Object.entries(kinds).map(([name, options]) => [
      `\`${name}\``,
      BOUNDS[name],
      ...radii.map((radius) => worst({ ...options, radius }).toFixed(2)),
    ]),
  );
}

drawFigures(1, ['vicanek', 'young-van-vliet']);
drawFigures(5, ['vicanek', 'young-van-vliet', 'box']);
const sections = {
  pictures: pictureTable(),
  methods: `${await methodTable()}\n\nCosts are from Node ${process.versions.node} on an ${cpus()[0].model}.`,
};
await printSections(sections);
await writeSections('docs/accuracy.md', sections);
