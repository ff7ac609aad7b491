// A `BlurGroup` in an SVG.
import { util, type TMat2D } from 'fabric';
import { paintedBoxOf } from '../fabric/bounds.js';
import { boundsUnder, invert, compose, scaling, shift } from '../fabric/matrices.js';
import { rendering } from '../fabric/frame.js';
import { Scratch } from '../fabric/scratch.js';
import { MAX_SVG_SIDE, svgFrameAround } from '../fabric/svg.js';
import { withValues } from '../fabric/wrap.js';
import { gaussianUnder } from './gaussian.js';
import { invalidOf, type Blurring } from './options.js';

let lastFilterId = 0;

export function imageAsSvg(canvas: HTMLCanvasElement, matrix: TMat2D, opacity = 1): string {
  return `<image transform="${util.matrixToSVG(matrix)}" width="${canvas.width}" height="${canvas.height}" opacity="${Number(opacity)}" xlink:href="${canvas.toDataURL()}"/>\n`;
}

/** The blurred content as a picture, at the SVG's own scale. */
function pictureOfContent(group: Blurring): string {
  const frame = rendering.frame?.root ? undefined : rendering.frame;
  const svg = frame ?? svgFrameAround(group);
  const box = paintedBoxOf(group);
  const { sigmas: scales } = gaussianUnder(compose(svg.matrix, group.calcTransformMatrix()), 1);
  const scale = Math.min(Math.max(...scales), MAX_SVG_SIDE / Math.max(box.width, box.height));
  const pixels = boundsUnder(scaling(scale), box);
  const matrix = compose(shift(-pixels.x, -pixels.y), scaling(scale));
  const context = new Scratch().clear(pixels, matrix);
  withValues(rendering, { frame: svg, isReady: true }, () =>
    withValues(group, { clipPath: undefined, _transformDone: true }, () =>
      group.drawObject(context, false, {}),
    ),
  );
  return imageAsSvg(context.canvas, invert(matrix));
}

/**
 * Blurs the SVG of a group's children by a filter. No filter has a focus, so with one they become a
 * picture.
 */
export function contentAsSvg(group: Blurring, children: string[]): string[] {
  const isInvalid = Object.keys(invalidOf.get(group) ?? {}).length > 0;
  if (group.focus || isInvalid) return [pictureOfContent(group)];
  const id = `BLUR_${++lastFilterId}`;
  const { x, y, width, height } = paintedBoxOf(group);
  const filter = `<filter id="${id}" filterUnits="userSpaceOnUse" x="${x}" y="${y}" width="${width}" height="${height}" color-interpolation-filters="sRGB"><feGaussianBlur stdDeviation="${group.blurRadius}"/></filter>\n`;
  return [filter, `<g filter="url(#${id})">\n`, ...children, '</g>\n'];
}
