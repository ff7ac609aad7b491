import { Point, util, type FabricObject, type TBBox, type TMat2D } from 'fabric';
import { corners, grow, type Size } from '../src/rect.js';
import { overhang } from './layout.js';
import { existingLiveSession } from './live-session.js';
import { cropOf } from './request.js';
import { imagesIn } from './tree.js';

function cornersAround({ width, height }: Size, extra: Size, matrix: TMat2D): Point[] {
  const box = grow({ x: -width / 2, y: -height / 2, width, height }, extra.width, extra.height);
  return corners(box).map(([x, y]) => new Point(x, y).transform(matrix));
}

/** How far expanded blurs reach past the object's box, in its own units. */
export function overflowOf(object: FabricObject): Size {
  const overflow = { width: 0, height: 0 };
  for (const image of imagesIn(object)) {
    const layout = existingLiveSession(image)?.layout;
    if (!layout?.expanded) continue;
    const own = overhang(layout.box, cropOf(image));
    if (image === object) return own;
    const matrix = util.multiplyTransformMatrices(
      util.invertTransform(object.calcTransformMatrix()),
      image.calcTransformMatrix(),
    );
    for (const { x, y } of cornersAround(image, own, matrix)) {
      overflow.width = Math.max(overflow.width, Math.abs(x) - object.width / 2);
      overflow.height = Math.max(overflow.height, Math.abs(y) - object.height / 2);
    }
  }
  return overflow;
}

/** Nothing if all is drawn within the object's own box. */
export function paintedBounds(object: FabricObject): TBBox | undefined {
  const overflow = overflowOf(object);
  if (overflow.width === 0 && overflow.height === 0) return undefined;
  return util.makeBoundingBoxFromPoints([
    ...cornersAround(object, overflow, object.calcTransformMatrix()),
    ...object.getCoords(),
  ]);
}
