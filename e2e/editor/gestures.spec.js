// Random gestures and keys. A model of what the user has aimed at says which hides may change,
// and a found face that shows at the end must be kept, dismissed or asked about.
import { expect } from '@playwright/test';
import { random } from '../../src/testing/pictures.js';
import { PHONE, test } from './editor.js';
import { FOUND, openFaces } from './faces.js';
import { blurredAt } from './grain.js';

const SEEDS = Number(process.env.MODEL_SEEDS ?? 1);
const STEPS = 70;
/** A click this near to a hide may select it. */
const SLACK = 3;

function distanceToStroke({ points }, x, y) {
  const toSegments = points.map(([ax, ay], index) => {
    const [bx, by] = points[index + 1] ?? [ax, ay];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
    const t = Math.min(1, Math.max(0, along || 0));
    return Math.hypot(x - ax - t * (bx - ax), y - ay - t * (by - ay));
  });
  return Math.min(...toSegments);
}

/** With the part grown by `outset`. */
function isInPart(part, x, y, outset) {
  if (part.type === 'stroke') return distanceToStroke(part, x, y) <= part.width / 2 + outset;
  const dx = x - part.x - part.width / 2;
  const dy = y - part.y - part.height / 2;
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((part.angle * Math.PI) / 180));
  const u = Math.abs(dx * cos + dy * sin) / Math.max(0, part.width / 2 + outset);
  const v = Math.abs(dy * cos - dx * sin) / Math.max(0, part.height / 2 + outset);
  return (part.type === 'rect' ? Math.max(u, v) : Math.hypot(u, v)) <= 1;
}

const hides = ({ kind, on, area }, [x, y], outset = 0) =>
  kind === 'hide' &&
  on &&
  area.reduce(
    (was, part) => (isInPart(part, x, y, part.erase ? -outset : outset) ? !part.erase : was),
    false,
  );

const POINTS = Array.from({ length: 60 * 40 }, (_, n) => [
  2 + 5 * (n % 60),
  2 + 5 * Math.floor(n / 60),
]);

async function runSequence(editor, seed) {
  const { page } = editor;
  const roll = random(seed);
  const oneOf = (list) => list[Math.floor(roll() * list.length)];
  // Close together, so that gestures begin on earlier shapes and where their handles would be.
  const point = () => [70 + 160 * roll(), 60 + 80 * roll()];
  let blurs = [];
  let tool = 'Rectangle';
  /** The ids that may be selected, and those that the settings and Delete may apply to. */
  let selected = [];
  let current = [];
  const aim = (ids) => (selected = current = ids);

  async function gesture(...path) {
    await editor.drag(...path);
    if (tool === 'Eraser') return { erased: { points: path } };
    if (tool === 'Brush') return { draws: true };
    if (path.length > 1) return { may: selected, draws: true };
    aim(blurs.filter((blur) => hides({ ...blur, on: true }, path[0], SLACK)).map(({ id }) => id));
  }
  const drag = () => {
    const [x, y] = point();
    return gesture([x, y], [x + oneOf([-40, -15, 15, 40]), y + oneOf([-30, -12, 12, 30])]);
  };
  const click = () => gesture(point());
  const acts = [
    ...[drag, drag, drag, drag, drag, drag, click, click],
    async function chooseTool() {
      tool = oneOf(['Rectangle', 'Rectangle', 'Ellipse', 'Ellipse', 'Brush', 'Eraser']);
      await editor.choose(tool);
    },
    async function pressHide() {
      await editor.add('Hide');
      if (tool === 'Eraser') tool = 'Rectangle';
      aim([]);
    },
    async function chooseRow() {
      const index = Math.floor(roll() * blurs.length);
      if (blurs.length > 0) await page.locator('#blurs [type=radio]').nth(index).click();
      aim(blurs.slice(index, index + 1).map(({ id }) => id));
    },
    async function nudge() {
      await editor.stage.press(oneOf(['ArrowLeft', 'Shift+ArrowLeft', 'Shift+ArrowDown', ']']));
      await page.keyboard.press('0');
      return tool === 'Eraser' ? { erased: 'anywhere' } : { may: selected, draws: true };
    },
    async function pressDelete() {
      const may = current;
      for (const key of ['Delete', 'Backspace', 'Delete']) await editor.stage.press(key);
      aim([]);
      return { may };
    },
    async function escape() {
      await editor.stage.press('Escape');
      aim([]);
    },
    async function setRadius() {
      await editor.type('Radius', oneOf([4, 9]));
      return { may: current };
    },
    async function undo() {
      if (blurs.length > 4) await page.keyboard.press('Control+z');
      return { undone: true };
    },
    async function settleFace() {
      const button = editor.button(oneOf(['Keep this face', 'Not a face']));
      if (await button.isVisible()) await button.click();
      return { may: selected };
    },
  ];

  await openFaces(editor, `seed ${seed}`);
  await editor.add('Hide');
  await editor.choose(tool);
  const log = [];
  for (let step = 0; step < STEPS; step++) {
    const act = oneOf(acts);
    const { may = [], draws, erased, undone } = (await act()) ?? {};
    log.push(`${act.name} with ${tool}`);
    const before = blurs;
    const after = await editor.blurs();
    blurs = after;
    const now = (old) => after.find(({ id }) => id === old.id);
    const isErased = ([x, y]) =>
      erased === 'anywhere' || (erased && distanceToStroke(erased, x, y) < 10 + SLACK);
    const weakened = before.filter((old) => {
      const blur = now(old);
      const isLost = (at) =>
        !blur || blur.radius[0] < old.radius[0] || (!hides(blur, at) && !isErased(at));
      return POINTS.some((at) => hides(old, at) && isLost(at));
    });
    const unaimed = weakened.filter(({ id }, index) => index > 0 || !may.includes(id));
    expect(undone ? [] : unaimed, `seed ${seed}: ${log.join(', ')}`).toEqual([]);
    const partsOf = (blur) => before.find(({ id }) => id === blur.id)?.area.length ?? 0;
    const drawn = after.find((blur) => blur.area.length > partsOf(blur));
    if (draws && drawn) [selected, current] = [[], [drawn.id]];
  }

  const { dismissed = [] } = (await editor.project()).edit;
  const kept = blurs.filter((blur) => blur.kept);
  await editor.button('Export').click();
  const asked = await editor.question.getByRole('button', { name: 'Not a face' }).count();
  await page.keyboard.press('Escape');
  const pixels = await editor.exportAsIs();
  const showing = FOUND.filter((centre) => !blurredAt(pixels, ...centre));
  expect(showing.length, log.join(', ')).toBeLessThanOrEqual(
    kept.length + dismissed.length + asked,
  );
  // A kept face is cut out of the found hides around it.
  const isCut = (blur, at) =>
    blur.found && kept.some((face) => hides({ ...face, on: true }, at, 4));
  const hidden = POINTS.filter((at) =>
    blurs.some((blur) => hides(blur, at, -1) && !isCut(blur, at)),
  );
  expect(hidden.length).toBeGreaterThan(0);
  expect(hidden.filter((at) => !blurredAt(pixels, ...at))).toEqual([]);
}

for (const [pointer, device, first] of [
  ['mouse', {}, 1],
  ['touch', PHONE, 10_001],
]) {
  test.describe(`by ${pointer}`, { tag: '@long' }, () => {
    test.use(device);
    for (let seed = first; seed < first + SEEDS; seed++)
      test(`the hidden area shrinks only where it is aimed at, seed ${seed}`, ({ editor }) =>
        runSequence(editor, seed));
  });
}
