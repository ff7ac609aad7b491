// Frames a drawing that states neither a size nor a viewBox. Its bounds are read from pixels,
// because getBBox needs the drawing in a live document, where it could fetch and run things.
import { readRows } from '../image-element.js';
import { BROWSER_SIZE, imageOf, resize, SVG_NAMESPACE } from './image.js';

type Interval = [start: number, end: number];
type Bounds = [across: Interval, down: Interval];

/** The side in pixels of the picture in which ink is looked for. */
const PROBE_SIDE = 1024;
/** How far from the origin ink is looked for. Thin lines vanish in the widest view alone. */
const REACHES = [512, 4096, 32_768];
/**
 * How often the ink found so far is measured again, more closely. The second pass is for a drawing
 * smaller than a pixel of the first.
 */
const REFINEMENTS = 2;

const BROWSER_BOUNDS: Bounds = [
  [0, BROWSER_SIZE.width],
  [0, BROWSER_SIZE.height],
];

const pixelOf = ([start, end]: Interval): number => (end - start) / PROBE_SIDE;

/**
 * Puts a drawing in a frame that shows these bounds. It keeps a viewport of its own, so that its
 * percentages mean the same in any frame.
 */
function framed(svg: SVGSVGElement, [[left, right], [top, bottom]]: Bounds): SVGSVGElement {
  const drawing = svg.cloneNode(true) as SVGSVGElement;
  resize(drawing, BROWSER_SIZE);
  drawing.style.setProperty('overflow', 'visible', 'important');
  const frame = svg.ownerDocument.createElementNS(SVG_NAMESPACE, 'svg');
  frame.setAttribute('viewBox', [left, top, right - left, bottom - top].join(' '));
  frame.setAttribute('preserveAspectRatio', 'none');
  // Only the outermost element paints a background.
  frame.style.backgroundColor = svg.style.backgroundColor;
  frame.append(drawing);
  return frame;
}

/** The bounds of the ink within `view`, rounded outwards to whole pixels of the probe. */
async function findInk(svg: SVGSVGElement, view: Bounds): Promise<Bounds | undefined> {
  const frame = framed(svg, view);
  frame.style.setProperty('background', 'none', 'important');
  resize(frame, { width: PROBE_SIDE, height: PROBE_SIDE });
  const data = readRows(await imageOf(frame), 0, PROBE_SIDE);
  const inked = [new Uint8Array(PROBE_SIDE), new Uint8Array(PROBE_SIDE)];
  for (let at = 0; at < PROBE_SIDE ** 2; at++) {
    if (data[4 * at + 3]) inked[0][at % PROBE_SIDE] = inked[1][Math.floor(at / PROBE_SIDE)] = 1;
  }
  if (!inked[0].includes(1)) return undefined;
  return view.map((span, axis) =>
    [inked[axis].indexOf(1), inked[axis].lastIndexOf(1) + 1].map(
      (index) => span[0] + index * pixelOf(span),
    ),
  ) as Bounds;
}

const boundsAround = (all: Bounds[]): Bounds =>
  [0, 1].map((axis) => [
    Math.min(...all.map((bounds) => bounds[axis][0])),
    Math.max(...all.map((bounds) => bounds[axis][1])),
  ]) as Bounds;

/** Cuts off the partly covered outer pixels, but stops at a whole unit, where most shapes end. */
function trimmed(span: Interval): Interval {
  const [start, end] = span;
  const inwards = (edge: number): number => {
    const inner = edge + pixelOf(span);
    return Math.floor(inner) >= edge ? Math.floor(inner) : inner;
  };
  return [inwards(start), -inwards(-end)];
}

async function boundsOfSvg(svg: SVGSVGElement): Promise<Bounds> {
  const found: Bounds[] = [];
  for (const reach of REACHES) {
    const span: Interval = [-reach, reach];
    const ink = await findInk(svg, [span, span]);
    if (ink) found.push(ink);
  }
  if (found.length === 0) return BROWSER_BOUNDS;
  let bounds = boundsAround(found);
  const isEndless = bounds.flat().some((edge) => Math.abs(edge) >= Math.max(...REACHES));
  if (isEndless) return BROWSER_BOUNDS;
  for (let pass = 0; pass < REFINEMENTS; pass++) bounds = (await findInk(svg, bounds)) ?? bounds;
  return bounds.map(trimmed) as Bounds;
}

/** An SVG whose viewBox the drawing fills. */
export const fitted = async (svg: SVGSVGElement): Promise<SVGSVGElement> =>
  framed(svg, await boundsOfSvg(svg));
