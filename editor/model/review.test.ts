import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coverageOf } from '../../src/testing/coverage.js';
import { blurOptionsOf } from './chain.js';
import { adjust, draw, erase, remove, removeTarget, reshape, switchOn } from './edits.js';
import { applySearch, dismissFace, keepFace } from './face-edits.js';
import { faceUnder } from './faces.js';
import { mend } from './mending.js';
import { doubtsOf, leaksOf } from './review.js';
import { deselect, select, selectAt } from './selection.js';
import { currentBlur, stateOf } from './state.js';
import { commit, open, redo, undo } from './steps.js';

const picture = { width: 120, height: 70 };
const fresh = stateOf({ picture, edit: { blurs: [] } });
const FACES = [25, 46, 95].map((x) => ({ x, y: 36, side: 18, angle: 0, earOffset: 0 }));
const searched = applySearch(fresh, FACES, { aim: true, isStep: true });

const rect = (x, y, width = 24, height = 24) => ({ type: 'rect', x, y, width, height, angle: 0 });
const stroke = (...points) => ({ type: 'stroke', points, width: 8 });
const blursOf = (state) => state.work.edit.blurs;
const faultsOf = (state) => leaksOf(commit(state).work).map(({ fault }) => fault);
const drawn = (state, ...parts) => parts.reduce((last, part) => commit(draw(last, part)), state);

describe('a found face', () => {
  const last = blursOf(searched)[2];
  const selected = select(searched, last);

  test.each([
    ['deleted', remove(selected, last)],
    ['moved', commit(reshape(selected, (box) => ({ ...box, y: 45 })))],
    ['made too small', commit(reshape(selected, (box) => ({ ...box, width: 16 })))],
    ['erased', commit(erase(selected, stroke([95, 36])))],
  ])('is asked about once its hide is %s, until it is hidden or dismissed', (_, state) => {
    expect(leaksOf(state.work)).toMatchObject([{ fault: 'face', face: { x: 95 } }]);
    expect(faultsOf(drawn(deselect(state), rect(80, 20, 30, 30)))).toEqual([]);
    expect(faultsOf(mend(state))).toEqual([]);
    const dismissed = dismissFace(state, FACES[2]);
    expect(faultsOf(dismissed)).toEqual([]);
    expect(blursOf(applySearch(dismissed, FACES, { aim: false, isStep: true }))).toBe(
      blursOf(dismissed),
    );
    expect(undo(dismissed).work).toBe(state.work);
  });

  test('outlives the undoing of its search, and a visit to another picture', () => {
    const other = { picture: { ...picture }, edit: { blurs: [] } };
    const away = open(undo(searched), other);
    expect(faultsOf(away)).toEqual([]);
    expect(faultsOf(undo(away))).toEqual(['face', 'face', 'face']);
  });

  test('may be covered by two hides together, but not by half of one', () => {
    const half = drawn(remove(selected, last), rect(80, 20, 15, 32));
    expect(faultsOf(half)).toEqual(['face']);
    expect(faultsOf(drawn(half, rect(95, 20, 15, 32)))).toEqual([]);
  });

  test('is asked about if a kept face uncovers it, and mending hides it all the same', () => {
    const close = [50, 58].map((x) => ({ ...FACES[0], x }));
    const both = applySearch(fresh, close, { aim: false, isStep: true });
    const state = keepFace(both, blursOf(both)[0], true);
    expect(leaksOf(state.work)).toMatchObject([{ face: { x: 58 } }]);
    expect(faultsOf(mend(state))).toEqual([]);
  });
});

describe('a hide', () => {
  const line = drawn(fresh, rect(10, 20, 90, 20));

  test('over a block of text is too soft once its feather could hold a line', () => {
    const block = adjust(drawn(fresh, rect(0, 0, 500, 400)), { featherOutward: false });
    expect(faultsOf(commit(block))).toEqual(['soft']);
  });

  test.each([
    [{}, []],
    [{ featherOutward: false }, []],
    [{ feather: 150 }, []],
    [{ feather: 150, featherOutward: false }, ['soft']],
    [{ feather: 150, featherOutward: false, solid: true }, []],
    [{ radius: [1, 1] }, ['weak']],
    [{ radius: [0, 30] }, ['weak']],
    [{ on: false }, ['off']],
    [{ on: false, radius: [1, 1], feather: 150, featherOutward: false }, ['off']],
  ])('with %j has the faults %j, and none once it is mended', (settings, faults) => {
    const state = commit(adjust(line, settings));
    expect(faultsOf(state)).toEqual(faults);
    expect(faultsOf(mend(state))).toEqual([]);
  });

  test('that is off is no fault under another that hides all of it', () => {
    const off = deselect(commit(adjust(line, { on: false })));
    expect(faultsOf(drawn(off, rect(5, 15, 100, 30)))).toEqual([]);
    expect(faultsOf(drawn(off, rect(5, 15, 100, 18)))).toEqual(['off']);
  });
});

test('a picture of a set is in doubt until it was searched and has a hide', () => {
  expect(doubtsOf(fresh)).toEqual(['not searched', 'nothing hidden']);
  expect(doubtsOf(commit(adjust(fresh, { radius: [1, 1] })))).toContain('nothing hidden');
  expect(doubtsOf(applySearch(fresh, [], { aim: false, isStep: true }))).toEqual([
    'nothing hidden',
  ]);
  expect(doubtsOf(searched)).toEqual([]);
});

describe('after any sequence of acts', () => {
  /** The pixels that these blurs cover wholly, with a radius that leaves no feature. */
  function hiddenIn(edit) {
    const hidden = new Uint8Array(picture.width * picture.height);
    for (const { mask, radius } of blurOptionsOf(edit).filter(
      (each) => each.mask && each.radius[0] > 2,
    ))
      coverageOf(mask, picture.width, picture.height).forEach((value, at) => {
        if (value > 0.99 && radius[1] > 2) hidden[at] = 1;
      });
    return hidden;
  }
  const eyesAndMouthOf = ({ x, y }) =>
    [[-4, -3], [4, -3], [0, 0], [0, 5]].map(([dx, dy]) => (y + dy) * picture.width + x + dx); // prettier-ignore

  const point = fc.tuple(fc.integer({ min: 15, max: 100 }), fc.integer({ min: 25, max: 45 }));
  const ifFace = (act) => (state) =>
    faceUnder(currentBlur(state)) ? act(state, currentBlur(state)) : state;
  const aimed = (run) => fc.constant({ aimed: true, run });
  const clicks = point.map(([x, y]) => ({ run: (state) => selectAt(state, { x, y }) }));
  const acts = fc.oneof(
    clicks,
    clicks,
    clicks,
    point.map((at) => ({ run: (state) => draw(state, rect(...at)) })),
    fc.tuple(point, point).map((ends) => ({ run: (state) => draw(state, stroke(...ends)) })),
    point.map((at) => ({ anywhere: true, run: (state) => erase(state, stroke(at)) })),
    fc.constant({ run: (state) => applySearch(state, FACES, { aim: false, isStep: true }) }),
    fc.constant({ run: mend, mends: true }),
    fc.constantFrom(undo, redo).map((run) => ({ anywhere: true, run })),
    aimed(removeTarget),
    aimed((state) => reshape(state, (box) => ({ ...box, x: box.x + 12 }))),
    aimed((state) => adjust(state, { radius: [1, 1] })),
    aimed((state) => adjust(state, { feather: 60, featherOutward: false })),
    aimed((state) => switchOn(state, currentBlur(state), false)),
    aimed(ifFace((state, hide) => keepFace(state, hide, !hide.kept))),
    aimed(ifFace((state, hide) => dismissFace(state, faceUnder(hide)))),
  );

  function check(sequence) {
    let state = deselect(searched);
    for (const act of sequence) {
      const isAimedAt = ({ id }) => act.aimed && id === state.target.id;
      const spared = blursOf(state).filter((blur) => !blur.found && !isAimedAt(blur));
      const before = hiddenIn({ blurs: act.anywhere ? [] : spared });
      state = commit(act.run(state));
      const { edit } = state.work;
      const hidden = hiddenIn(edit);
      expect(
        before.findIndex((was, at) => was > hidden[at]),
        'what was drawn',
      ).toBe(-1);
      const leaks = leaksOf(state.work);
      const kept = edit.blurs.filter((blur) => blur.kept).map(faceUnder);
      const accounted = [...leaks.map(({ face }) => face), ...kept, ...(edit.dismissed ?? [])];
      const unaccounted = FACES.filter(
        (face) =>
          !eyesAndMouthOf(face).every((at) => hidden[at]) &&
          !accounted.some((each) => each && Math.abs(each.x - face.x) < 6),
      );
      expect(unaccounted, 'faces that show without a question').toEqual([]);
      if (act.mends) expect(leaks).toEqual([]);
    }
  }

  test('what was drawn stays hidden, and a face that shows is kept, dismissed or asked about', () => {
    fc.assert(fc.property(fc.array(acts, { minLength: 12 }), check), { seed: 1, numRuns: 60 });
  });
});
