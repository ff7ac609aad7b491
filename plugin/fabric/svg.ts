// The frame of an SVG: its scale and its edge are the file's, not the screen's.
import {
  iMatrix,
  type FabricObject,
  type StaticCanvas,
  type TMat2D,
  type TSVGExportOptions,
} from 'fabric';
import { rectOf } from '../../src/rect.js';
import { boxOf, insideUnder, invert, compose, scaling, shift } from './matrices.js';
import { withBackgrounds, type Frame } from './frame.js';

/** A picture in an SVG has at most this many pixels a side. */
export const MAX_SVG_SIDE = 4096;

export function svgFrameOf(
  canvas: StaticCanvas,
  { viewBox, width }: TSVGExportOptions = {},
): Frame {
  const { svgViewportTransformation, viewportTransform } = canvas;
  const onScreen = svgViewportTransformation ? viewportTransform : iMatrix;
  const toBox: TMat2D = viewBox ? shift(-viewBox.x, -viewBox.y) : onScreen;
  // A width with a unit says nothing of the scale.
  const scale = (Number(width) || canvas.width) / (viewBox ?? canvas).width;
  const matrix = compose(scaling(scale), toBox);
  return {
    canvas,
    objects: withBackgrounds(canvas, canvas.getObjects()).filter((each) => !each.excludeFromExport),
    matrix,
    edge: insideUnder(compose(matrix, invert(onScreen)), rectOf(canvas)),
    made: new Map(),
  };
}

/** The frame for an object's own `toSVG`. Without a canvas, its outermost group is the scene. */
export function svgFrameAround(object: FabricObject): Frame {
  const { canvas } = object;
  // An object's SVG is in the scene's units, however far the screen is zoomed out.
  if (canvas)
    return svgFrameOf(canvas, { width: `${canvas.width / Math.min(1, canvas.getZoom())}` });
  if (object.parent) return svgFrameAround(object.parent);
  const edge = insideUnder(object.calcTransformMatrix(), boxOf(object));
  return { objects: [object], matrix: iMatrix, edge, made: new Map() };
}
