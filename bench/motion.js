// How fluid drags, glass and video are on dense screens, as tables.
import { table, whole } from './markdown.js';
import { besideTable } from './speed-report.js';

const LAPTOP = { pixelRatio: 2, size: [1000, 750] };
const PHONE = { pixelRatio: 3, size: [390, 844] };

const taskLength = (ms) => (ms ? `${ms} ms` : 'under 50 ms');

/** A row for each name. A column is its title, its figures by name, and what to print of one. */
const columnsTable = (title, columns) =>
  table(
    [title, ...columns.map(([head]) => head)],
    Object.keys(columns[0][1]).map((name) => [
      name,
      ...columns.map(([, figures, print]) => print(figures[name])),
    ]),
  );

const figure = (key) => (row) => whole(row[key]);
const task = (key) => (row) => taskLength(row[key]);

async function sliderSection(measure) {
  const sizes = {};
  for (const megapixels of [12, 48]) {
    // A drag lasts three seconds, which one busy moment of the machine can spoil.
    const drags = [];
    while (drags.length < 3)
      drags.push(await measure('slider', 'drag', { ...LAPTOP, megapixels, inputs: 180 }));
    sizes[`${megapixels} MP`] = drags.sort((a, b) => a.rate - b.rate)[1];
  }
  const [small, large] = Object.values(sizes);
  const times = (key) => (large[key] / small[key]).toFixed(1);
  return `On a 12 MP photo, 95% of the inputs are painted within ${whole(small.delay)} ms. On one of 48 MP that takes ${times('delay')} times as long, with ${times('rate')} times as many new pictures.`;
}

async function dragsTable(measure) {
  const laptop = await measure('drags', 'drags', LAPTOP);
  const plain = await measure('drags', 'drags', { ...LAPTOP, isPlain: true });
  const phone = await measure('drags', 'drags', PHONE);
  return columnsTable('New pictures a second', [
    ['`BlurImage`', laptop, figure('rate')],
    ['Plain image', plain, figure('rate')],
    ['On a phone', phone, figure('rate')],
    ['Longest task', laptop, task('longestTask')],
    ['Last input to full result, ms', laptop, figure('final')],
  ]);
}

async function stockTable(measure) {
  const apps = {};
  for (const fabric of ['fabric5', 'fabric7'])
    for (const hasLine of [false, true])
      apps[`Fabric ${fabric.at(-1)}, ${hasLine ? 'with' : 'without'} the line`] = await measure(
        'stock',
        'stockApp',
        { ...LAPTOP, fabric, hasLine },
      );
  return columnsTable('App', [
    ['Slider: new pictures a second', apps, figure('rate')],
    ['Its longest task', apps, task('slider')],
    ['Undo, ms', apps, figure('undoMs')],
    ['Its longest task', apps, task('undo')],
    ['Clone, ms', apps, figure('cloneMs')],
    ['Its longest task', apps, task('clone')],
  ]);
}

const glassTable = async (measure) =>
  columnsTable('To draw a frame, ms', [
    ['On a laptop', await measure('glass', 'glass', LAPTOP), figure('ms')],
    ['On a phone', await measure('glass', 'glass', PHONE), figure('ms')],
  ]);

const videoTable = async (measure) =>
  columnsTable('Frames shown a second', [
    ['720p', await measure('video', 'video', LAPTOP), whole],
    ['1080p', await measure('video', 'video', { ...LAPTOP, camera: [1920, 1080] }), whole],
    ['720p on a phone', await measure('video', 'video', PHONE), whole],
  ]);

export const motionSections = async (measure) => ({
  slider: await sliderSection(measure),
  drags: await dragsTable(measure),
  stock: await stockTable(measure),
  glass: await glassTable(measure),
  video: await videoTable(measure),
});

export async function videoMemorySection(measure) {
  const megabytes = await measure('video', 'videoMemory', { ...LAPTOP, minutes: 10 });
  return `Over ten minutes behind a moving mask, the page's process has ${whole(Math.min(...megabytes))} to ${whole(Math.max(...megabytes))} MB: ${whole(megabytes[0])} after the first minute, and ${whole(megabytes.at(-1))} after the last.`;
}

/** This checkout beside a commit, at pixel ratios of 1 and 2. */
export async function motionAgainst(measure, name, commit) {
  const sections = {};
  for (const [module, key, unit] of [
    ['drags', 'rate', 'pictures a second'],
    ['glass', 'ms', 'ms'],
  ]) {
    for (const pixelRatio of [1, 2]) {
      const both = [];
      for (const build of [{ commit }, {}]) {
        const rows = Object.entries(await measure(module, module, { pixelRatio, ...build }));
        both.push(Object.fromEntries(rows.map(([row, figures]) => [row, figures[key]])));
      }
      sections[`${module} at a pixel ratio of ${pixelRatio}, ${unit}`] = besideTable(name, both);
    }
  }
  return sections;
}
