import { describe, expect, test } from 'vitest';
import { adjust, applySearch, draw, erase, keepFace, remove, reshape, switchOn } from './edits.js';
import {
  addPicture,
  canPutBack,
  putBack,
  concernsOf,
  MAX_PICTURES,
  removeShown,
  setOf,
  showPicture,
  uncoveredCountOf,
  update,
} from './picture-set.js';
import { select } from './selection.js';
import { canUndo, stateOf } from './state.js';
import { commit, open, undo } from './steps.js';

const workOf = (name) => ({ picture: { name, width: 99, height: 99 }, edit: { blurs: [] } });
const withPictures = (set, ...names) =>
  names.reduce((last, name) => addPicture(last, stateOf(workOf(name)), 'id'), set);
const setNamed = (first, ...others) => withPictures(setOf(stateOf(workOf(first))), ...others);
const namesIn = ({ states }) => states.map(({ work }) => work.picture.name);
const hide = (state) => commit(draw(state, { type: 'rect', x: 9, y: 9, width: 20, height: 20 }));

test('each picture has its own blurs and its own undo', () => {
  const set = withPictures(setOf(open(stateOf(workOf('sample')), workOf('a'))), 'b');
  const [a, b] = set.states.map(({ work }) => work.picture);
  const { states } = update(update(update(set, a, hide), b, hide), a, undo);
  expect(states.map(({ work }) => work.edit.blurs.length)).toEqual([0, 1]);
  expect(states.map(canUndo)).toEqual([false, true]);
});

test('a picture that was taken out goes back to its place', () => {
  const set = showPicture(setNamed('a', 'b', 'c'), 1);
  const without = removeShown(set);
  expect([namesIn(without), without.index]).toEqual([['a', 'c'], 1]);
  expect(canPutBack(without)).toBe(true);
  expect(canPutBack(update(without, set.states[2].work.picture, hide))).toBe(false);
  const back = putBack(without);
  expect([namesIn(back), back.index]).toEqual([['a', 'b', 'c'], 1]);
});

test('pictures that were taken out come back in turn, also after a look at the others', () => {
  let set = removeShown(removeShown(setNamed('a', 'b', 'c', 'd')));
  set = showPicture(showPicture(withPictures(set, 'e'), 1), 0);
  for (const names of ['bcde', 'abcde']) {
    expect(canPutBack(set)).toBe(true);
    set = putBack(set);
    expect(namesIn(set).join('')).toBe(names);
  }
  expect(canPutBack(set)).toBe(false);
});

test('a picture is of concern until it was searched and has a hide that hides', () => {
  const fresh = stateOf(workOf('a'));
  expect(concernsOf(fresh)).toEqual(['not searched', 'nothing hidden']);
  const searched = applySearch(fresh, [{ x: 50, y: 50, side: 20, angle: 0, earOffset: 0 }], false);
  expect(concernsOf(searched)).toEqual([]);
  expect(concernsOf(undo(searched))).toEqual(['not searched', 'nothing hidden']);
  const off = switchOn(hide(searched), searched.work.edit.blurs[0], false);
  expect(concernsOf(off)).toEqual(['a hide off or weak']);
});

test('a blur of the whole picture does not count as hiding', () => {
  const blurred = commit(adjust(stateOf(workOf('a')), { radius: [0.05, 0.05] }));
  expect(blurred.work.edit.blurs).toMatchObject([{ kind: 'whole' }]);
  expect(concernsOf(blurred)).toContain('nothing hidden');
});

describe('a found face', () => {
  const faces = [25, 75].map((x) => ({ x, y: 30, side: 16, angle: 0, earOffset: 0 }));
  const searched = applySearch(stateOf(workOf('a')), faces, true);
  const [first] = searched.work.edit.blurs;
  const selected = select(searched, first);

  test.each([
    ['deleted', remove(selected, first)],
    ['moved', commit(reshape(selected, (box) => ({ ...box, y: 60 })))],
    ['erased', commit(erase(selected, { type: 'stroke', points: [[25, 30]], width: 8 }))],
  ])('is of concern once its hide is %s, until it is hidden again', (_, state) => {
    expect(uncoveredCountOf(state)).toBe(1);
    expect(concernsOf(state)).toEqual(['a found face shows']);
    const box = { type: 'rect', x: 10, y: 15, width: 30, height: 30 };
    expect(concernsOf(commit(draw(state, box)))).toEqual([]);
  });

  test('is of no concern if it is kept', () => {
    expect(concernsOf(keepFace(searched, first, true))).toEqual([]);
  });
});

test('a set has a limit', () => {
  const full = { states: Array(MAX_PICTURES).fill(stateOf(workOf('a'))), index: 0 };
  expect(() => withPictures(full, 'b')).toThrow('at most 1000 pictures');
});
