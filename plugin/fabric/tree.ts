// Finds our images in a tree of Fabric objects, and how far they draw.
import {
  FabricImage,
  Point,
  util,
  type FabricObject,
  type StaticCanvas,
  type TBBox,
  type TMat2D,
} from 'fabric';
import { corners, grow, type Size } from '../../src/rect.js';
import { overhang } from '../render/layout.js';
import { sessions } from '../state/session.js';
import { cropOf } from './internals.js';

export type Holder = FabricObject | StaticCanvas;

function childrenOf(holder: Holder): FabricObject[] {
  const parent = holder as Partial<StaticCanvas>;
  return [parent.backgroundImage, ...(parent.getObjects?.() ?? []), parent.overlayImage].filter(
    (child) => child !== undefined && child !== null,
  );
}

const isVisible = (object: FabricObject): boolean => !object.isNotVisible();

/** The images that are part of a canvas or an object. */
export function imagesIn(holder: Holder, visibleOnly = false): FabricImage[] {
  if (holder instanceof FabricImage) return [holder as FabricImage];
  return childrenOf(holder).flatMap((child) =>
    visibleOnly && !isVisible(child) ? [] : imagesIn(child, visibleOnly),
  );
}

export interface Clip {
  clipped: Holder;
  images: FabricImage[];
}

/** The clip paths that hold images with a session, at any depth. */
export function clipsIn(holder: Holder): Clip[] {
  const path = holder.clipPath as FabricObject | undefined;
  const nested = path ? clipsIn(path).flatMap((clip) => clip.images) : [];
  const images = path ? [...imagesIn(path), ...nested].filter((each) => sessions.get(each)) : [];
  const inChildren = childrenOf(holder).flatMap(clipsIn);
  return images.length > 0 ? [{ clipped: holder, images }, ...inChildren] : inChildren;
}

function cornersAround({ width, height }: Size, extra: Size, matrix: TMat2D): Point[] {
  const box = grow({ x: -width / 2, y: -height / 2, width, height }, extra.width, extra.height);
  return corners(box).map(([x, y]) => new Point(x, y).transform(matrix));
}

/** How far expanded blurs reach past the object's box, in its own units. */
export function overflowOf(object: FabricObject): Size {
  const overflow = { width: 0, height: 0 };
  for (const image of imagesIn(object)) {
    const layout = sessions.get(image)?.layout;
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
