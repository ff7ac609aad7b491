// An edit as it is stored, checked. No field has a default, because a missing one could mean a
// sharp picture.
import type { Part } from '../model/area.js';
import { KINDS, type Blur, type Edit, type FaceBox, type Kind } from '../model/blur.js';
import { checkEdit } from '../model/chain.js';

export const VERSION = 5;

export const isBeforeFifth = (version: unknown): boolean => Number(version) < 5;

type Checks<T> = Record<keyof T, (value: unknown) => boolean>;

const isFlag = (value: unknown): boolean => typeof value === 'boolean';
const isText = (value: unknown): boolean => typeof value === 'string';
const isOneOf =
  (choices: readonly unknown[]) =>
  (value: unknown): boolean =>
    choices.includes(value);
const isListOf =
  (...types: string[]) =>
  (value: unknown): boolean =>
    Array.isArray(value) &&
    value.every((part: { type?: string } | null) => types.includes(part?.type ?? ''));

const isFaceBox = (box?: Record<string, unknown>): boolean =>
  [box?.x, box?.y, box?.side].every(Number.isFinite) && Number(box?.side) > 0;

function fieldsOf<T>(saved: unknown, checks: Checks<T>): T {
  const entries = Object.entries<(value: unknown) => boolean>(checks).map(([field, isValid]) => {
    const value = (saved as Record<string, unknown> | undefined)?.[field];
    if (!isValid(value)) throw new Error(`Its setting “${field}” is missing or invalid.`);
    return [field, value];
  });
  return Object.fromEntries(entries) as T;
}

/**
 * The fields that every version has. Only their types are checked here: the library checks their
 * values.
 */
const IN_EVERY_VERSION = {
  radius: Array.isArray,
  linked: isFlag,
  edge: isText,
  quality: isText,
  linearLight: isFlag,
  feather: (value: unknown) => typeof value === 'number' && value >= 0,
  focus: (value: unknown) => typeof value === 'object' && value !== null,
};

const BLUR: Checks<Blur> = {
  ...IN_EVERY_VERSION,
  id: Number.isSafeInteger,
  kind: isOneOf(KINDS),
  on: isFlag,
  autoRadius: isFlag,
  autoFeather: isFlag,
  dither: isFlag,
  found: isFlag,
  face: (value) => value === null || isFaceBox(value as Record<string, unknown> | undefined),
  kept: isFlag,
  area: isListOf('rect', 'ellipse', 'stroke', 'polygon', 'bitmap'),
  featherOutward: isFlag,
  isolate: isFlag,
  solid: isFlag,
  colour: (value) => typeof value === 'string' && /^#[\da-f]{6}$/i.test(value),
};

/**
 * The fields that later versions added, with the values that they have in work of each older one.
 */
const MISSING_IN_FOURTH = { autoFeather: false };
const MISSING_IN_THIRD = { ...MISSING_IN_FOURTH, face: null, kept: false };
const MISSING_IN_SECOND = { ...MISSING_IN_THIRD, dither: false, found: false };
const MISSING: Record<number, object> = {
  2: MISSING_IN_SECOND,
  3: MISSING_IN_THIRD,
  4: MISSING_IN_FOURTH,
};

interface FirstEdit extends Pick<Blur, keyof typeof IN_EVERY_VERSION> {
  mode: string;
  regions: Part[];
  strokes: Part[];
  invert: boolean;
}

const FIRST_EDIT: Checks<FirstEdit> = {
  ...IN_EVERY_VERSION,
  mode: isOneOf(['whole', 'regions', 'brush', 'focus']),
  regions: isListOf('rect', 'ellipse'),
  strokes: isListOf('stroke'),
  invert: isFlag,
};

/**
 * Version 1 had one blur in one of four modes. What its mode did not show is kept, switched off.
 */
function fromFirst({ mode, regions, strokes, invert, ...settings }: FirstEdit): Blur[] {
  const area = [...regions, ...strokes];
  const isMasked = mode === 'regions' || mode === 'brush';
  const common = {
    ...settings,
    autoRadius: false,
    ...MISSING_IN_SECOND,
    featherOutward: false,
    isolate: false,
    solid: false,
    colour: '#000000',
  };
  const entries: [kind: Kind, on: boolean, isKept: boolean][] = [
    ['focus', mode === 'focus', true],
    [invert ? 'background' : 'hide', isMasked, area.length > 0],
    // An inverted empty mask blurs the whole picture.
    ['whole', true, mode === 'whole' || (isMasked && invert && area.length === 0)],
  ];
  return entries
    .filter(([, , isKept]) => isKept)
    .map(([kind, on], index) => ({
      ...common,
      id: index + 1,
      kind,
      on,
      area: kind === 'focus' || kind === 'whole' ? [] : area,
    }));
}

/** Before version 5, a Background's feather left the edges of erased parts hard. */
function withHardErasers(blur: Blur): Blur {
  if (blur.kind !== 'background') return blur;
  return { ...blur, area: blur.area.map((part) => (part.erase ? { ...part, feather: 0 } : part)) };
}

/** Reads a list of faces, which may be absent. `field` names it in an error. */
export function readFaces(saved: unknown, field: string): FaceBox[] | undefined {
  if (saved === undefined) return undefined;
  if (Array.isArray(saved) && saved.every(isFaceBox)) return saved as FaceBox[];
  throw new Error(`Its setting “${field}” is invalid.`);
}

export function readEdit(version: unknown, saved: unknown): Edit {
  if (![1, 2, 3, 4, VERSION].includes(version as number))
    throw new Error('Its version is missing or invalid.');
  const blurs =
    version === 1
      ? fromFirst(fieldsOf(saved, FIRST_EDIT))
      : fieldsOf<{ blurs: unknown[] }>(saved, { blurs: Array.isArray }).blurs.map((blur) =>
          fieldsOf({ ...(blur as object), ...MISSING[version as number] }, BLUR),
        );
  if (new Set(blurs.map(({ id }) => id)).size < blurs.length)
    throw new Error('Two of its blurs have the same “id”.');
  if (blurs.some(({ kept, found, on }) => kept && (on || !found)))
    throw new Error('A blur that is “kept” must be a found face whose hide is off.');
  const edit = isBeforeFifth(version)
    ? { blurs: blurs.map(withHardErasers) }
    : { blurs, dismissed: readFaces((saved as Edit).dismissed, 'dismissed') };
  checkEdit(edit);
  return edit;
}
