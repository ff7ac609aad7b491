// Finds our images and groups in a tree of Fabric objects, and how far they draw.
import {
  FabricImage,
  Point,
  util,
  type FabricObject,
  type StaticCanvas,
  type TBBox,
  type TMat2D,
} from 'fabric';
import { corners, grow, type Rect, type Size } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import type { BlurGroup } from '../blur-group.js';
import { MARGIN_SIGMAS, overhang } from '../render/layout.js';
import type { GroupState } from '../state/group-state.js';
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

function cornersAround(object: Size, extra: Size, matrix: TMat2D): Point[] {
  const box = grow(boxOf(object), extra.width, extra.height);
  return corners(box).map(([x, y]) => new Point(x, y).transform(matrix));
}

export const blurGroups = hiddenField<GroupState>();

/** The groups in an object that are drawn and blur their backdrop, in the order in which they are. */
export function panesIn(object: FabricObject): BlurGroup[] {
  if (object.isNotVisible()) return [];
  const own = blurGroups.get(object) && (object as BlurGroup).backdropRadius > 0;
  return [...(own ? [object as BlurGroup] : []), ...childrenOf(object).flatMap(panesIn)];
}

export const holdsPane = (object: FabricObject): boolean =>
  childrenOf(object).some((child) => panesIn(child).length > 0);

export const holdsBlurGroup = (object: FabricObject): boolean =>
  !!blurGroups.get(object) || childrenOf(object).some(holdsBlurGroup);

/** In the object's own units. */
export const boxOf = ({ width, height }: Size): Rect => ({
  x: -width / 2,
  y: -height / 2,
  width,
  height,
});

/** How far blurs reach past the object's box, in its own units. Inside a blur, shadows count too. */
export function overflowOf(object: FabricObject, inBlur = false): Size {
  const layout = sessions.get(object)?.layout;
  const overflow = layout?.expanded
    ? overhang(layout.box, cropOf(object as FabricImage))
    : { width: 0, height: 0 };
  const radius = blurGroups.get(object) ? (object as BlurGroup).blurRadius : 0;
  for (const child of childrenOf(object)) {
    const own = overflowOf(child, inBlur || radius > 0);
    if (own.width === 0 && own.height === 0) continue;
    const matrix = util.multiplyTransformMatrices(
      util.invertTransform(object.calcTransformMatrix()),
      child.calcTransformMatrix(),
    );
    for (const { x, y } of cornersAround(child, own, matrix)) {
      overflow.width = Math.max(overflow.width, Math.abs(x) - object.width / 2);
      overflow.height = Math.max(overflow.height, Math.abs(y) - object.height / 2);
    }
  }
  const { blur = 0, offsetX = 0, offsetY = 0 } = (inBlur && object.shadow) || {};
  const spread = MARGIN_SIGMAS * (radius + blur / 2) + Math.hypot(offsetX, offsetY);
  return { width: overflow.width + spread, height: overflow.height + spread };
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
