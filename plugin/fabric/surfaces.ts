// Where images have been drawn. A drawing leaves a mark on a surface, which is a screen or an
// object's cache, and a cache leaves a mark where it is shown. An image is on screen if a chain of
// marks, each from the last drawing of its surface, leads to a screen.
import type { FabricObject, StaticCanvas, TMat2D } from 'fabric';
import { intersect, isEmpty, rectOf, type Rect, type Size } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { boundsUnder, boxOf, invert, matrixOf, compose } from './matrices.js';
import { currentPass } from './pass.js';
import { isInDocument } from './repaint.js';
import type { Participant } from './tree.js';

interface Mark {
  /** Which drawing of the surface left it. */
  drawing: number;
  /** From the object's units to a screen's pixels, or to the units of a cache's owner. */
  matrix: TMat2D;
  /** A screen's size. */
  size?: Size;
  /** What the image said of that drawing. */
  note?: unknown;
}

type Marks = Map<Surface, Mark[]>;

export class Surface {
  /** Where this cache has been shown. */
  readonly marks: Marks = new Map();
  /** Our objects in the drawing in progress. Undefined until something has left a mark. */
  arrivals?: Set<Participant>;
  /** The number of the last drawing that has ended. */
  lastDrawing = 0;
  holdsExport = false;
  readonly #owner: WeakRef<StaticCanvas | FabricObject>;

  constructor(owner: StaticCanvas | FabricObject) {
    this.#owner = new WeakRef(owner);
  }

  get owner(): StaticCanvas | FabricObject | undefined {
    return this.#owner.deref();
  }

  /** An export's drawing is not counted, so what the screen showed before it is still known. */
  endDrawing(isExport: boolean): void {
    this.arrivals = undefined;
    this.holdsExport = isExport;
    if (!isExport) this.lastDrawing++;
  }
}

const surfaces = hiddenField<Surface>();
/** Our objects in a cache, at any depth. They are not on the surface, which other images hold. */
const guestLists = hiddenField<Set<Participant>>();
const imageMarks = hiddenField<Marks>();

export const surfaceOf = (owner: StaticCanvas | FabricObject): Surface =>
  surfaces.get(owner) ?? surfaces.set(owner, new Surface(owner));

function mark(
  marks: Marks,
  object: FabricObject,
  context: CanvasRenderingContext2D | undefined,
  guests: Iterable<Participant>,
  note?: unknown,
): void {
  const { cached, screen, purpose } = currentPass();
  const surface = cached ? surfaceOf(cached) : screen;
  if (!surface) return;
  surface.arrivals ??= new Set();
  if (cached) for (const guest of guests) surface.arrivals.add(guest);
  if (!marks.has(surface)) {
    for (const other of marks.keys()) if (!other.owner) marks.delete(other);
    marks.set(surface, []);
  }
  if (purpose === 'export' || !context) return;
  const drawing = surface.lastDrawing + 1;
  const place = cached
    ? { matrix: compose(invert(cached.calcTransformMatrix()), object.calcTransformMatrix()) }
    : { matrix: matrixOf(context), size: rectOf(context.canvas) };
  const all = marks.get(surface) as Mark[];
  if (all[0]?.drawing !== drawing) all.length = 0;
  all.push({ drawing, note, ...place });
}

/** Records that an image is being drawn. The context's units are the image's. */
export function markImage(
  image: FabricObject,
  context: CanvasRenderingContext2D,
  note: unknown,
  guest?: Participant,
): void {
  const marks = imageMarks.get(image) ?? imageMarks.set(image, new Map());
  mark(marks, image, context, guest ? [guest] : [], note);
}

/**
 * Runs `fill`, which draws an object's cache again if the object is dirty. Our objects in it get
 * ready first. No export gets the screen's pictures from it, nor the screen an export's.
 */
export function throughCache(holder: FabricObject, fill: () => void, guest?: Participant): void {
  const pass = currentPass();
  const isExport = pass.purpose === 'export';
  const known = surfaces.get(holder);
  const guests = guestLists.get(holder);
  for (const each of guests ?? []) each.prepare();
  const isOutdated = isExport
    ? guests?.size && (!known?.holdsExport || pass.failures)
    : known?.holdsExport;
  if (isOutdated) holder.dirty = true;
  const wasDirty = holder.dirty;
  const outer = pass.cached;
  pass.cached = holder;
  try {
    fill();
  } finally {
    pass.cached = outer;
    const surface = guest ? surfaceOf(holder) : surfaces.get(holder);
    if (surface && (wasDirty || surface.arrivals)) {
      guestLists.set(holder, surface.arrivals ?? new Set());
      surface.endDrawing(isExport);
    }
    if (surface)
      mark(surface.marks, holder, pass.target, [
        ...(guestLists.get(holder) ?? []),
        ...(guest ? [guest] : []),
      ]);
  }
}

/** One drawing of an image in the last frame of a screen. */
export interface Sighting {
  canvas: StaticCanvas;
  note: unknown;
  /** The part of the image's plane that the screen showed, in the image's units. */
  shown: Rect;
}

/** `path` has the caches passed so far. Panes draw each other, so marks can form a circle. */
function follow(marks: Marks | undefined, path: Surface[]): Sighting[] {
  return [...(marks ?? [])].flatMap(([surface, all]) => {
    const { owner, lastDrawing } = surface;
    if (!owner || path.includes(surface)) return [];
    return all
      .filter(({ drawing }) => drawing >= lastDrawing)
      .flatMap(({ matrix, size, note }) => {
        const outer = size
          ? [{ canvas: owner as StaticCanvas, shown: rectOf(size) }]
          : follow(surface.marks, [...path, surface]);
        return outer.map(({ canvas, shown }) => ({
          canvas,
          note,
          shown: boundsUnder(invert(matrix), shown),
        }));
      });
  });
}

export const sightingsOf = (image: FabricObject): Sighting[] =>
  follow(imageMarks.get(image), []).filter(({ canvas }) => isInDocument(canvas));

/** The sightings in which some of the image's box lay on the screen. */
export const visibleSightingsOf = (image: FabricObject): Sighting[] =>
  sightingsOf(image).filter(({ shown }) => !isEmpty(intersect(shown, boxOf(image))));

/** Has every cache that holds the image drawn again. Fabric tells groups, but not what it clips. */
export function outdateCaches(image: FabricObject): void {
  image.set('dirty', true);
  const holders = new Set(imageMarks.get(image)?.keys());
  for (const { owner, marks } of holders) {
    if (owner && 'dirty' in owner) owner.set('dirty', true);
    for (const outer of marks.keys()) holders.add(outer);
  }
}
