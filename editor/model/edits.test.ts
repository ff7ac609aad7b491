import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coverageOf } from '../../src/testing/coverage.js';
import { MAX_BLURS } from './blur.js';
import { blurOptionsOf } from './chain.js';
import { add, adjust, draw, erase, makeAllSolid, removeTarget, reshape } from './edits.js';
import { hideFaces } from './face-edits.js';
import { chooseTool, deselect, selectAt } from './selection.js';
import { canRedo, canUndo, currentBlur, currentTool, stateOf } from './state.js';
import { commit, open, redo, revert, undo } from './steps.js';
import { setOf } from './picture-set.js';
import { Store } from './store.js';

const picture = { name: 'picture', width: 120, height: 80 };
const work = { picture, edit: { blurs: [] } };
const start = () => add(stateOf(work), 'hide');

const rect = (x, y, width = 20, height = 20) => ({ type: 'rect', x, y, width, height, angle: 0 });
const stroke = (...points) => ({ type: 'stroke', points, width: 10 });
const drawn = (state, ...parts) => parts.reduce((last, part) => commit(draw(last, part)), state);
const blursOf = (state) => state.work.edit.blurs;

/** For each pixel that a hide covers wholly, the largest radius there; otherwise 0. */
function hiddenBy(blurs) {
  const radii = new Float32Array(picture.width * picture.height);
  for (const { mask, radius } of blurOptionsOf({ blurs })) {
    coverageOf(mask, picture.width, picture.height).forEach((coverage, at) => {
      if (coverage === 1) radii[at] = Math.max(radii[at], radius[0]);
    });
  }
  return radii;
}

describe('only an act that is aimed at a hide uncovers it', () => {
  const point = fc.tuple(fc.integer({ min: 20, max: 90 }), fc.integer({ min: 20, max: 50 }));
  const acts = fc.oneof(
    point.map((at) => ({ run: (state) => draw(state, rect(...at)) })),
    fc.tuple(point, point).map((ends) => ({ run: (state) => draw(state, stroke(...ends)) })),
    point.map(([x, y]) => ({ run: (state) => selectAt(state, { x, y }) })),
    point.map(([x, y]) => ({
      run: (state) => hideFaces(state, [{ x, y, side: 12, angle: 0, earOffset: 0 }], false),
    })),
    fc.constant({ run: deselect }),
    fc.constant({ run: (state) => add(state, 'hide') }),
    fc.constant({ aimed: true, run: removeTarget }),
    fc.constant({ aimed: true, run: (state) => adjust(state, { radius: [1, 1] }) }),
    fc.constant({ aimed: true, run: (state) => reshape(state, (box) => ({ ...box, x: 0 })) }),
  );

  test('in any sequence of acts', () => {
    const check = (sequence) => {
      let state = start();
      for (const { run, aimed } of sequence) {
        const spared = blursOf(state).filter(({ id }) => !aimed || id !== state.target.id);
        const before = hiddenBy(spared);
        state = commit(run(state));
        const after = hiddenBy(blursOf(state));
        expect(before.findIndex((radius, at) => after[at] < radius)).toBe(-1);
      }
    };
    fc.assert(fc.property(fc.array(acts, { minLength: 8 }), check), { seed: 1, numRuns: 40 });
  });

  test('the eraser changes only the hides that it passes over', () => {
    const before = drawn(start(), rect(10, 10), rect(60, 10));
    const [first, second] = blursOf(erase(before, stroke([5, 20], [35, 20])));
    expect(first.area).toHaveLength(2);
    expect(second).toBe(blursOf(before)[1]);
  });

  test('deleting twice deletes once', () => {
    const state = drawn(start(), rect(10, 10), rect(60, 10));
    expect(blursOf(removeTarget(removeTarget(state)))).toEqual([blursOf(state)[0]]);
  });

  test('opened work has no hide as its target', () => {
    const { work: hidden } = drawn(start(), rect(10, 10));
    expect(blursOf(removeTarget(stateOf(hidden)))).toHaveLength(1);
    expect(currentBlur(stateOf(hidden)).area).toEqual([]);
  });
});

test('a stroke joins the last hide if it touches it, and a box never does', () => {
  const state = drawn(start(), rect(10, 10), stroke([25, 20], [45, 20]), rect(12, 12));
  const apart = drawn(state, stroke([90, 60]));
  expect(blursOf(apart).map(({ area }) => area.length)).toEqual([2, 1, 1]);
});

test('a click selects the smallest hide there, by its shape and not its box', () => {
  const state = drawn(start(), rect(0, 0, 80, 80), { ...rect(10, 10), type: 'ellipse' });
  expect(selectAt(state, { x: 20, y: 20 }).target).toMatchObject({ id: 2, selected: true });
  expect(selectAt(state, { x: 10.5, y: 10.5 }).target.id).toBe(1);
  expect(selectAt(state, { x: 100, y: 20 }).target.id).toBeUndefined();
});

test('a gesture is one step of undo, and can be taken back while it lasts', () => {
  const dragging = [10, 20, 30].reduce((state, side) => draw(state, rect(0, 0, side)), start());
  expect(blursOf(dragging)[0].area).toEqual([rect(0, 0, 30)]);
  expect(revert(dragging).work).toEqual(start().work);
  const undone = undo(commit(dragging));
  expect(undone.work).toEqual(start().work);
  expect(redo(undone).work).toBe(dragging.work);
  expect([canUndo(stateOf(work)), canRedo(undone), canRedo(dragging)]).toEqual([
    false,
    true,
    false,
  ]);
});

test('opening a picture is a step, and puts the eraser away', () => {
  const before = chooseTool(drawn(start(), rect(10, 10)), 'eraser');
  const back = undo(open(before, { ...work, picture: { ...picture } }));
  expect(back.work).toBe(before.work);
  expect(currentTool(back)).toBe('rect');
});

describe('a new hide', () => {
  const solidsOf = (state) => blursOf(state).map(({ solid }) => solid);
  const overText = (state, part) => commit(draw(state, part, true));

  test('starts solid over text, which the next does not take over as it does a choice', () => {
    const first = overText(start(), rect(10, 10));
    expect(solidsOf(drawn(first, rect(60, 10)))).toEqual([true, false]);
    const blurred = commit(adjust(first, { solid: false }));
    expect(solidsOf(overText(blurred, rect(60, 10)))).toEqual([false, true]);
    const allSolid = makeAllSolid(drawn(start(), rect(10, 10)));
    expect(solidsOf(drawn(allSolid, rect(60, 10)))).toEqual([true, true]);
    expect(solidsOf(drawn(undo(allSolid), rect(60, 10)))).toEqual([false, false]);
  });

  test('over text is its own, where a stroke would have joined a blur', () => {
    const stroke = { type: 'stroke', points: [[20, 20]], width: 20 };
    expect(solidsOf(overText(drawn(start(), stroke), stroke))).toEqual([false, true]);
  });

  test('has a feather that follows its breadth, until one is set', () => {
    const state = selectAt(drawn(start(), rect(0, 10, 100, 20)), { x: 20, y: 20 });
    const grown = (from) => blursOf(reshape(from, (box) => ({ ...box, height: 60 })))[0];
    expect([blursOf(state)[0].feather, grown(state).feather]).toEqual([2, 6]);
    expect(grown(adjust(state, { feather: 0 })).feather).toBe(0);
  });
});

test('after undo and redo, the settings apply to the hide that is back', () => {
  const back = redo(undo(drawn(start(), rect(10, 10), rect(60, 10))));
  expect(blursOf(adjust(back, { solid: true })).map(({ solid }) => solid)).toEqual([false, true]);
});

test('the centre of a focus stays on the picture', () => {
  const focus = { type: 'ellipse', x: 900, y: -900, width: 40, height: 20, falloff: 9 };
  const [blur] = blursOf(adjust(add(stateOf(work), 'focus'), { focus }));
  expect(blur.focus).toMatchObject({ x: 100, y: -10 });
});

test('a feather softens what was erased from a subject, but not from a hide', () => {
  function softPixelsOf(kind) {
    const whole = drawn(add(stateOf(work), kind), rect(-50, -50, 300, 300));
    const state = adjust(commit(erase(whole, stroke([60, 40]))), { feather: 8 });
    const coverage = coverageOf(
      blurOptionsOf(state.work.edit)[0].mask,
      picture.width,
      picture.height,
    );
    return coverage.filter((value) => value > 0 && value < 1).length;
  }
  // A hard edge has one ring of antialiased pixels.
  expect(softPixelsOf('hide')).toBeLessThan(50);
  expect(softPixelsOf('background')).toBeGreaterThan(200);
});

describe('the store', () => {
  test('refuses an edit beyond a limit, and keeps its state', () => {
    const errors = [];
    const store = new Store(setOf(stateOf(work)), (error) => errors.push(error.message));
    const face = { x: 9, y: 9, side: 12, angle: 0, earOffset: 0 };
    store.apply(hideFaces, Array(MAX_BLURS + 1).fill(face), false);
    const { state } = store;
    expect(store.apply(add, 'whole')).toBe(false);
    expect(store.state).toBe(state);
    expect(errors).toEqual(['A picture takes at most 1000 blurs, not 1001.']);
  });

  test('tells when a gesture has ended', async () => {
    const store = new Store(setOf(stateOf(work)), expect.unreachable);
    const events = [];
    store.apply(adjust, { radius: [3, 3] });
    const waiting = store.whenCommitted().then(() => events.push('resolved'));
    await new Promise((resolve) => setTimeout(resolve));
    events.push('committed');
    store.apply(commit);
    await waiting;
    expect(events).toEqual(['committed', 'resolved']);
  });
});
