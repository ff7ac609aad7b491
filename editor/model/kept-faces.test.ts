import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coverageOf } from '../../src/testing/coverage.js';
import { blurOptionsOf } from './chain.js';
import { adjust, draw, makeAllSolid, put, switchOn } from './edits.js';
import { dismissFace, hideFaces, keepFace } from './face-edits.js';
import { hidesOver, statusOf } from './faces.js';
import { mend } from './mending.js';
import { leaksOf } from './review.js';
import { select, selectAt } from './selection.js';
import { selectedBox, stateOf } from './state.js';
import { commit, undo } from './steps.js';

const SIDE = 240;
const faceAt = (x, y, side) => ({ x, y, side, angle: 0, earOffset: 0 });
const blursOf = (state) => state.work.edit.blurs;
const found = (...faces) =>
  hideFaces(stateOf({ picture: { width: SIDE, height: SIDE }, edit: { blurs: [] } }), faces, true);
const keepFirst = (state) => keepFace(state, blursOf(state)[0], true);

/** The strongest coverage of each pixel within the disc that fills a face's box, less a pixel. */
function coverageOver(face, state) {
  const masks = blurOptionsOf(state.work.edit).map(({ mask }) => coverageOf(mask, SIDE, SIDE));
  const values = [];
  for (let at = 0; at < SIDE * SIDE; at++) {
    const distance = Math.hypot((at % SIDE) + 0.5 - face.x, Math.floor(at / SIDE) + 0.5 - face.y);
    if (distance < face.side / 2 - 1.5) values.push(Math.max(0, ...masks.map((mask) => mask[at])));
  }
  return new Set(values);
}

const CHILD = faceAt(120, 120, 40);
const PARENT = faceAt(162, 116, 44);

test('a kept face is wholly sharp and its neighbours wholly hidden, also when they touch', () => {
  const neighbour = fc.record({
    degrees: fc.integer({ min: -20, max: 20 }),
    side: fc.integer({ min: 16, max: 70 }),
    gap: fc.nat(10),
  });
  const check = (places, turn) => {
    const others = places.map(({ degrees, side, gap }, index) => {
      const angle = ((turn + 120 * index + degrees) * Math.PI) / 180;
      const distance = (CHILD.side + side) / 2 + gap;
      return faceAt(120 + distance * Math.cos(angle), 120 + distance * Math.sin(angle), side);
    });
    const state = keepFirst(found(CHILD, ...others));
    expect(coverageOver(CHILD, state)).toEqual(new Set([0]));
    for (const other of others) expect(coverageOver(other, state)).toEqual(new Set([1]));
  };
  const places = fc.array(neighbour, { minLength: 1, maxLength: 3 });
  fc.assert(fc.property(places, fc.nat(359), check), { seed: 1, numRuns: 30 });
});

test('keeping is one step, can be taken back, is known to the next search, and is no fault', () => {
  const before = found(CHILD, PARENT);
  const state = keepFirst(before);
  expect(undo(state).work).toBe(before.work);
  expect(selectedBox(select(state, blursOf(state)[0])), 'it cannot be moved').toBeUndefined();
  expect(switchOn(state, blursOf(state)[0], true).work).toEqual(before.work);
  expect([CHILD, PARENT].map((face) => statusOf(face, state.work))).toEqual(['kept', 'hidden']);
  expect(statusOf(faceAt(110, 92, 12), state.work), 'a face behind it').toBe('showing');
  expect(leaksOf(state.work)).toEqual([]);
  expect(blursOf(makeAllSolid(state)).map(({ solid }) => solid)).toEqual([false, true]);
});

test('it never cuts into a solid hide, or a drawn one', () => {
  const state = keepFirst(found(CHILD, PARENT));
  expect(hidesOver(blursOf(state)[0], state.work.edit)).toEqual([]);
  const onParent = select(state, blursOf(state)[1]);
  const box = { type: 'rect', x: 90, y: 90, width: 60, height: 60 };
  const stroke = {
    type: 'stroke',
    points: [
      [160, 120],
      [120, 120],
    ],
    width: 50,
  };
  for (const part of [box, stroke])
    expect(coverageOver(CHILD, commit(draw(onParent, part)))).toEqual(new Set([1]));
  const { edit } = adjust(onParent, { solid: true }).work;
  expect(hidesOver(edit.blurs[0], edit)).toEqual([edit.blurs[1]]);
});

test('mending switches hides on and strengthens the weak ones, as one step', () => {
  const weak = commit(adjust(found(CHILD, PARENT), { radius: [1, 1], autoRadius: false }));
  const state = switchOn(weak, blursOf(weak)[0], false);
  expect(leaksOf(state.work)).toHaveLength(2);
  expect(leaksOf(mend(state).work)).toEqual([]);
  expect(undo(mend(state)).work).toBe(state.work);
});

test('a hide whose radius says that it is automatic is still judged by that radius', () => {
  const state = commit(adjust(found(CHILD), { radius: [1, 1], autoRadius: true }));
  expect(leaksOf(state.work)).toHaveLength(1);
  expect(statusOf(CHILD, state.work)).toBe('showing');
  expect(leaksOf(mend(state).work)).toEqual([]);
});

const MISSED = faceAt(60, 120, 24);
const OVER_MISSED = { type: 'stroke', points: [[60, 120], [100, 120]], width: 30 }; // prettier-ignore

test.each([
  ['kept', keepFirst],
  ['dismissed', (state) => dismissFace(state, CHILD)],
])('a stroke that touches a found hide stays when that face is %s', (_, act) => {
  const searched = found(CHILD);
  const [hide] = blursOf(searched);
  const drawn = commit(draw(select(searched, hide), OVER_MISSED));
  const stored = commit(put(searched, [{ ...hide, area: [...hide.area, OVER_MISSED] }]));
  for (const state of [drawn, stored])
    expect(coverageOver(MISSED, act(state))).toEqual(new Set([1]));
});

test('a stroke that went off with a kept face in stored work is asked about, and mended', () => {
  const kept = keepFirst(found(CHILD));
  const [hide] = blursOf(kept);
  const state = commit(put(kept, [{ ...hide, area: [...hide.area, OVER_MISSED] }]));
  expect(leaksOf(state.work)).toMatchObject([{ fault: 'off' }]);
  expect(coverageOver(MISSED, mend(state))).toEqual(new Set([1]));
  expect(blursOf(mend(state))[0].kept).toBe(true);
});

test('a click selects the nearest face, also within the hide of a smaller one', () => {
  const state = found(faceAt(100, 100, 44), faceAt(125, 110, 36));
  const at = (x, y) => selectAt(state, { x, y }).target.id;
  expect([at(100, 100), at(105, 102), at(125, 110)]).toEqual([1, 1, 2]);
});
