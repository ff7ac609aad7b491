import { expect, test } from 'vitest';
import { checkSettings } from '../../src/settings.js';
import { sourceLayout } from '../chain/layout.js';
import { planSteps } from '../chain/preview-plan.js';
import { finestOf, mayShow, needOf, NOTHING_SHOWN, serves } from './policy.js';

const SIZE = { width: 4000, height: 3000 };
const ALL = { x: 0, y: 0, ...SIZE };
const BLUR = { kind: 'blur', key: '', settings: checkSettings({ radius: 9 }), expand: false };
const STEPS = planSteps({ stages: [BLUR], crop: ALL }, 0, SIZE, sourceLayout(SIZE));
const rect = (x, y, width, height) => ({ x, y, width, height });

const FRAME = { size: SIZE, ready: true };
const request = (key, stages, source = FRAME) => ({
  key,
  stages,
  source,
  hides: stages.includes(BLUR),
});
const WANTED = request('wanted', [BLUR]);
const final = (of) => ({ kind: 'final', of });
const preview = (of, finalAt) => ({ kind: 'preview', of, preview: { finalAt } });

test.each([
  ['none', [], undefined],
  ['one that shows none of it', [{ scale: 1, visible: rect(0, 0, 0, 9) }], undefined],
  [
    'the finer',
    [
      { scale: 0.1, visible: ALL },
      { scale: 1, visible: rect(5, 5, 9, 9) },
    ],
    { scale: 1, visible: rect(5, 5, 9, 9) },
  ],
  [
    'the one that shows it',
    [
      { scale: 0.1, visible: ALL },
      { scale: 1, visible: rect(0, 0, 0, 0) },
    ],
    { scale: 0.1, visible: ALL },
  ],
  [
    'both parts',
    [
      { scale: 1, visible: rect(0, 0, 5, 5) },
      { scale: 1, visible: rect(9, 9, 1, 1) },
    ],
    { scale: 1, visible: rect(0, 0, 10, 10) },
  ],
])('of the views, %s decides', (_, views, expected) => expect(finestOf(views)).toEqual(expected));

test.each([
  ['not lazy, unseen', STEPS, undefined, false, 'full'],
  ['not lazy, small', STEPS, { scale: 0.25, visible: ALL }, false, 'full'],
  ['lazy, unseen', STEPS, undefined, true, 'nothing'],
  ['lazy, with a chain that cannot run on cells', undefined, { scale: 0.25 }, true, 'full'],
  ['lazy, at full size', STEPS, { scale: 1, visible: ALL }, true, 'full'],
  ['lazy, at a quarter', STEPS, { scale: 0.25, visible: ALL }, true, { factor: 4 }],
  ['lazy, a little over a quarter', STEPS, { scale: 0.27, visible: ALL }, true, { factor: 4 }],
  [
    'lazy, zoomed in',
    STEPS,
    { scale: 2, visible: rect(600, 600, 100, 100) },
    true,
    { factor: 1, region: rect(512, 512, 256, 256) },
  ],
  [
    'lazy, panned a little',
    STEPS,
    { scale: 2, visible: rect(620, 570, 100, 100) },
    true,
    { factor: 1, region: rect(512, 512, 256, 256) },
  ],
  [
    'lazy, at a corner',
    STEPS,
    { scale: 2, visible: rect(3900, 0, 100, 100) },
    true,
    { factor: 1, region: rect(3840, 0, 160, 256) },
  ],
])('the need of an image that is %s', (_, steps, view, lazy, expected) => {
  const need = needOf(steps, view, lazy);
  expect(need.kind === 'cells' ? need.resolution : need.kind).toEqual(expected);
});

const FULL = { kind: 'full' };
const CELLS = { kind: 'cells', resolution: { factor: 4 } };
const LOADING = request('wanted', [BLUR], { size: SIZE, ready: false });

test.each([
  ['nothing, for no need', NOTHING_SHOWN, WANTED, { kind: 'nothing' }, true],
  ['nothing, for the full result', NOTHING_SHOWN, WANTED, FULL, false],
  ['the result', final(WANTED), WANTED, FULL, true],
  ['an older result', final(request('older', [BLUR])), WANTED, FULL, false],
  ['the result of a half-loaded source', final(LOADING), LOADING, FULL, false],
  ['a preview, for the full result', preview(WANTED, { factor: 4 }), WANTED, FULL, false],
  ['the very cells', preview(WANTED, { factor: 4 }), WANTED, CELLS, true],
  ['a quick preview, for cells', preview(WANTED), WANTED, CELLS, false],
  ['finer cells', preview(WANTED, { factor: 2 }), WANTED, CELLS, false],
  ['the full result, for cells', final(WANTED), WANTED, CELLS, false],
])('whether %s serves', (_, picture, wanted, need, expected) =>
  expect(serves(picture, wanted, need)).toBe(expected),
);

const SOURCE = final(request('source', []));
const INVERTED = final(request('inverted', [{ kind: 'fabric' }]));
const OLDER = preview(request('older', [BLUR]));
const REFUSED = { key: 'error', source: FRAME, hides: true, error: new Error() };
const NEXT_FRAME = request('next', [BLUR], { ...FRAME });
const SMALLER = request('smaller', [BLUR], { size: { width: 9, height: 9 } });

// The last column is the answer off screen, on screen, and on screen once the picture was seen.
test.each([
  ['its own picture', preview(WANTED), WANTED, [true, true, true]],
  ['nothing', NOTHING_SHOWN, WANTED, [true, true, true]],
  ['the source', SOURCE, WANTED, [false, false, true]],
  ['the source, after a refusal', SOURCE, REFUSED, [false, false, true]],
  ['the source, whose frame may have changed', SOURCE, NEXT_FRAME, [false, false, false]],
  ['a filtered but sharp picture', INVERTED, WANTED, [false, false, true]],
  [
    "Fabric's picture of an <img>",
    { kind: 'foreign', isLive: false },
    WANTED,
    [false, false, true],
  ],
  ["Fabric's picture of a video", { kind: 'foreign', isLive: true }, WANTED, [false, false, false]],
  ['an overtaken blur', OLDER, WANTED, [false, true, true]],
  ['a blur of the frame before', OLDER, NEXT_FRAME, [false, true, true]],
  ['a blur of a source of another size', OLDER, SMALLER, [false, false, false]],
  ['anything, when no blur is asked for', OLDER, INVERTED.of, [true, true, true]],
])('whether an image may show %s', (_, picture, wanted, expected) => {
  const exposures = [
    { isOnScreen: false, wasSeen: true },
    { isOnScreen: true, wasSeen: false },
    { isOnScreen: true, wasSeen: true },
  ];
  expect(exposures.map((exposure) => mayShow(picture, wanted, exposure))).toEqual(expected);
});
