import {
  type BlurOptions,
  type Box,
  type Edge,
  type Focus,
  type Quality,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';

export const MODES = ['whole', 'regions', 'brush', 'focus'] as const;
export type Mode = (typeof MODES)[number];

export interface Size {
  width: number;
  height: number;
}

export interface Region extends Box {
  type: 'rect' | 'ellipse';
}

export interface Stroke {
  type: 'stroke';
  points: [number, number][];
  width: number;
}

/** All that the user has done to a picture, in its pixels. Never changed in place. */
export interface Edit {
  mode: Mode;
  radius: [x: number, y: number];
  linked: boolean;
  edge: Edge;
  quality: Quality;
  linearLight: boolean;
  regions: Region[];
  strokes: Stroke[];
  feather: number;
  invert: boolean;
  focus: Focus;
}

const FIRST = {
  mode: 'whole',
  radius: [6, 6],
  linked: true,
  edge: 'clamp',
  quality: 'fast',
  linearLight: false,
} satisfies Partial<Edit>;

/** For a new picture. What does not depend on the picture carries over from the last edit. */
export function freshEdit({ width, height }: Size, last?: Edit): Edit {
  const side = Math.min(width, height);
  return {
    ...FIRST,
    ...last,
    regions: [],
    strokes: [],
    feather: Math.round(side / 100),
    invert: false,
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

export function blurOptions(edit: Edit, mode: Mode = edit.mode): BlurOptions {
  const { radius, edge, quality, linearLight, feather, invert, focus } = edit;
  const options = { radius, edge, quality, linearLight };
  if (mode === 'whole') return options;
  if (mode === 'focus') return { ...options, focus };
  // Regions and strokes count together, so that picking up the brush uncovers no face.
  const shapes = [...edit.regions, ...edit.strokes].map((shape) => ({ ...shape, feather }));
  return { ...options, mask: { shapes, invert } };
}

/** Throws the library's error if any mode of the edit is beyond its limits. */
export function checkEdit(edit: Edit): void {
  for (const mode of ['regions', 'focus'] as const)
    blur({ data: new Uint8Array(4), width: 1, height: 1 }, blurOptions(edit, mode));
}
