import type { Edge, Focus, Quality } from 'fabric-gaussian-blur';
import type { Part } from './area.js';
import type { Point, Dimensions } from './geometry.js';

export const KINDS = ['hide', 'background', 'focus', 'whole'] as const;
export type Kind = (typeof KINDS)[number];

/** A square from brow to chin, by its centre. */
export interface FaceBox extends Point {
  side: number;
}

/** One entry in the list, in the picture's pixels. It has every field, whichever its kind uses. */
export interface Blur {
  id: number;
  kind: Kind;
  on: boolean;
  radius: [x: number, y: number];
  /** Whether the radius follows the size of the area, until the user sets one. */
  autoRadius: boolean;
  /** Whether the blur is a hide that came from "Find faces". */
  found: boolean;
  /**
   * Where a found hide's face was. Null for other blurs, and in work from before that was saved.
   */
  face: FaceBox | null;
  /**
   * Whether a found face is to stay sharp. Its hide is then off, and other found hides leave it
   * out.
   */
  kept: boolean;
  /** Whether one slider sets both radii. */
  linked: boolean;
  edge: Edge;
  quality: Quality;
  linearLight: boolean;
  dither: boolean;
  /** What is hidden, or the subject in front of a background. */
  area: Part[];
  feather: number;
  /** Whether the feather follows the size of the area, until the user sets one. */
  autoFeather: boolean;
  featherOutward: boolean;
  isolate: boolean;
  /** Whether a hide paints `colour`, and does not blur. */
  solid: boolean;
  colour: string;
  focus: Focus;
}

/** All that the user has done to a picture. Never changed in place. */
export interface Edit {
  blurs: Blur[];
  /** The finds that the user has said are no faces. */
  dismissed?: FaceBox[];
}

export const MAX_BLURS = 1000;
export const LARGEST_RADIUS = 2000;
/** First radii, as shares of the picture's shorter side. */
const FIRST_RADIUS: Record<Kind, number> = {
  hide: 0.03,
  background: 0.012,
  focus: 0.008,
  whole: 0.01,
};

export const nextId = ({ blurs }: Edit): number => Math.max(0, ...blurs.map(({ id }) => id)) + 1;

export function newBlur(kind: Kind, { width, height }: Dimensions, edit: Edit): Blur {
  const side = Math.min(width, height);
  const radius = Math.max(2, Math.round(side * FIRST_RADIUS[kind]));
  return {
    id: nextId(edit),
    kind,
    on: true,
    radius: [radius, radius],
    autoRadius: kind === 'hide',
    found: false,
    face: null,
    kept: false,
    linked: true,
    edge: 'clamp',
    quality: 'fast',
    linearLight: false,
    dither: true,
    area: [],
    feather: Math.round(side / (kind === 'hide' ? 100 : 200)),
    autoFeather: kind === 'hide',
    featherOutward: kind === 'hide',
    isolate: kind === 'background',
    solid: false,
    colour: '#000000',
    focus: {
      type: 'band',
      x: 0.3 * width,
      y: 0.4 * height,
      width: 0.4 * width,
      height: 0.25 * height,
      angle: 0,
      falloff: Math.round(side / 4),
    },
  };
}

/** Replaces the blurs that have these ids, and adds the others. */
export function withBlurs(edit: Edit, changed: Blur[]): Edit {
  const byId = new Map([...edit.blurs, ...changed].map((blur) => [blur.id, blur]));
  return { ...edit, blurs: [...byId.values()] };
}

/** Whether a blur does nothing yet, because its area has not been drawn. */
export const isWaiting = ({ kind, area }: Blur): boolean =>
  (kind === 'hide' || kind === 'background') && area.every(({ erase }) => erase);

export const hidesOf = ({ blurs }: Edit, on = true): Blur[] =>
  blurs.filter((blur) => blur.kind === 'hide' && blur.on === on && !isWaiting(blur));

export const keptFacesOf = ({ blurs }: Edit): Blur[] => blurs.filter(({ kept }) => kept);

export const isSolid = ({ kind, solid }: Blur): boolean => kind === 'hide' && solid;

export const solidsOf = (edit: Edit): Blur[] => hidesOf(edit).filter(isSolid);

const NAMES: Record<Kind, string> = {
  hide: 'Hide',
  background: 'Background',
  focus: 'Focus',
  whole: 'Whole picture',
};

/** What each blur is called. Those of one name are numbered. */
export function namesOf({ blurs }: Edit): string[] {
  const names = blurs.map(({ kind, found }) => (found ? 'Face' : NAMES[kind]));
  const counts: Record<string, number> = {};
  const numbers = names.map((name) => (counts[name] = (counts[name] ?? 0) + 1));
  return names.map((name, index) => (counts[name] > 1 ? `${name} ${numbers[index]}` : name));
}
