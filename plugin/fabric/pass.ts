// Who is drawing, and what for. Fabric tells an object only the context, which may be a cache.
import type { FabricObject } from 'fabric';
import type { Surface } from './surfaces.js';

/**
 * - `screen`: a canvas in the document, which can be painted again when a better picture comes.
 * - `hit`: a hit test by pixels.
 * - `export`: anyone else. There is no second chance, so it must get the final picture.
 */
export type Purpose = 'screen' | 'hit' | 'export';

/** One drawing of a canvas, or of an object by itself. */
export interface Pass {
  /** NaN, which equals nothing, while nothing is being drawn. */
  id: number;
  purpose: Purpose;
  /** Where its outermost objects are drawn. */
  context?: CanvasRenderingContext2D;
  /** The screen whose repainting repeats this pass. */
  screen?: Surface;
  /** Inside the gate of an export: the errors so far. */
  failures?: unknown[];
  /** The innermost object that is being rendered, and the context that it was given. */
  object?: FabricObject;
  target?: CanvasRenderingContext2D;
  /** The innermost object whose cache is being filled. */
  cached?: FabricObject;
  /**
   * Even a screen needs final pictures here: in a clip path, where an unfinished one would show the
   * wrong parts, or in what the application's own object draws and may keep.
   */
  isFinal?: boolean;
}

let pass: Pass = { id: NaN, purpose: 'export' };
let lastPassId = 0;

export const currentPass = (): Pass => pass;

export const isRendering = (): boolean => !Number.isNaN(pass.id);

export const needsFinalPicture = (): boolean => pass.purpose === 'export' || !!pass.isFinal;

export function inNewPass<T>(fields: Omit<Pass, 'id'>, run: () => T): T {
  const outer = pass;
  const failures = fields.purpose === 'export' ? outer.failures : undefined;
  pass = { id: ++lastPassId, failures, ...fields };
  try {
    return run();
  } finally {
    pass = outer;
  }
}
