import { expect, test } from 'vitest';
import { draw } from './edits.js';
import {
  addPicture,
  canPutBack,
  putBack,
  MAX_PICTURES,
  nextOrderOf,
  removeShown,
  setOf,
  showPicture,
  update,
} from './picture-set.js';
import { canUndo, stateOf } from './state.js';
import { commit, undo } from './steps.js';

const workOf = (name) => ({ picture: { name, width: 99, height: 99 }, edit: { blurs: [] } });
const memberOf = (name, order) => stateOf(workOf(name), {}, { set: 'id', order });
const withPictures = (set, ...names) =>
  names.reduce((last, name) => addPicture(last, memberOf(name, nextOrderOf(last))), set);
const setNamed = (first, ...others) => withPictures(setOf(memberOf(first, 0)), ...others);
const namesIn = ({ states }) => states.map(({ work }) => work.picture.name);
const hide = (state) => commit(draw(state, { type: 'rect', x: 9, y: 9, width: 20, height: 20 }));

test('each picture has its own blurs and its own undo', () => {
  const set = setNamed('a', 'b');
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

test('a set has a limit', () => {
  const full = { ...setNamed('a'), states: Array(MAX_PICTURES).fill(memberOf('a', 0)) };
  expect(() => withPictures(full, 'b')).toThrow('at most 1000 pictures');
});
