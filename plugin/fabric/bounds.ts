// How far an object paints past its box. Fabric culls, caches and exports by the box alone.
import { Point, util, type FabricObject, type TBBox } from 'fabric';
import { grow, isEmpty, type Rect, type Size } from '../../src/rect.js';
import { boxOf, cornersUnder, invert, compose } from './matrices.js';
import { branches, participants } from './tree.js';
import { wrapMethod } from './wrap.js';

export const NO_REACH: Size = { width: 0, height: 0 };

export const isNone = ({ width, height }: Size): boolean => width === 0 && height === 0;

export const blursContent = (object: FabricObject): boolean =>
  !isEmpty(participants.get(object)?.reach ?? NO_REACH);

/** An overflow smaller than this is only rounding in a group's layout. */
const BOUNDS_SLACK = 0.01;

/**
 * How far past an object's box its children paint, in its own units, if each passes its own box by
 * `overflowOfChild`.
 */
export function overflowOfChildren(
  object: FabricObject,
  children: Iterable<FabricObject>,
  overflowOfChild: (child: FabricObject) => Size | undefined,
): Size {
  let width = 0;
  let height = 0;
  for (const child of children) {
    const own = overflowOfChild(child);
    if (!own) continue;
    const matrix = compose(invert(object.calcTransformMatrix()), child.calcTransformMatrix());
    for (const [x, y] of cornersUnder(matrix, grow(boxOf(child), own.width, own.height))) {
      width = Math.max(width, Math.abs(x) - object.width / 2 - BOUNDS_SLACK);
      height = Math.max(height, Math.abs(y) - object.height / 2 - BOUNDS_SLACK);
    }
  }
  return { width, height };
}

/**
 * How far our objects make an object paint past its box, in its own units. What a custom object
 * paints can only be estimated, and `knownOnly` leaves that out.
 */
function overflowOf(object: FabricObject, knownOnly = false): Size {
  const participant = participants.get(object);
  const { width, height } =
    participant?.contentOverflow?.(knownOnly) ??
    overflowOfChildren(object, branches.get(object) ?? [], (child) => {
      const own = overflowOf(child, knownOnly);
      return isNone(own) ? undefined : own;
    });
  const reach = participant?.reach ?? NO_REACH;
  return { width: width + reach.width, height: height + reach.height };
}

/** All that an object paints, in its own units. */
export function paintedBoxOf(object: FabricObject): Rect {
  const { width, height } = overflowOf(object);
  return grow(boxOf(object), width, height);
}

/**
 * The bounds of all that an object paints, in the scene's units. Returns undefined if it paints
 * only within its box.
 */
export function paintedBounds(object: FabricObject, knownOnly = false): TBBox | undefined {
  const overflow = overflowOf(object, knownOnly);
  if (isNone(overflow)) return undefined;
  const box = grow(boxOf(object), overflow.width, overflow.height);
  const points = cornersUnder(object.calcTransformMatrix(), box).map((at) => new Point(...at));
  return util.makeBoundingBoxFromPoints([...points, ...object.getCoords()]);
}

/** Makes culling and the object's cache allow for its overflow. */
export function hookBounds(object: FabricObject): void {
  wrapMethod(object, 'isOnScreen', (isOnScreen) => (...options) => {
    if (isOnScreen(...options)) return true;
    const bounds = paintedBounds(object);
    const viewport = object.canvas?.vptCoords;
    if (!bounds || !viewport) return false;
    const { left, top, width, height } = bounds;
    const { tl, br } = viewport;
    return left < br.x && top < br.y && left + width > tl.x && top + height > tl.y;
  });
  wrapMethod(object, '_getCacheCanvasDimensions', (measure) => () => {
    const cache = measure();
    const extra = overflowOf(object);
    // The cache grows by whole pixels, so that its content stays on the same grid.
    const x = 2 * Math.ceil(extra.width * cache.zoomX);
    const y = 2 * Math.ceil(extra.height * cache.zoomY);
    const width = cache.width + x;
    const height = cache.height + y;
    return { ...cache, width, height, x: cache.x + x, y: cache.y + y };
  });
}
