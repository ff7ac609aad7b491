import { createPixels, placed, type Patch } from '../../src/pixels.js';
import { contains, grow, intersect, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { reduce, ringedCells, type Reduction } from '../../src/reduce.js';
import { TaskQueue } from '../../workers/page/task-queue.js';
import { ignore, nextTask } from '../../workers/shared/async.js';
import { checkReadback } from '../../workers/shared/capabilities.js';
import { hasFixedFile, isImg } from './element.js';
import { SCREENFUL } from './preview-plan.js';
import {
  averageCells,
  decodeCells,
  scaleToCells,
  isMultipleOf,
  MAX_DECODED_FACTOR,
  readPart,
} from './read-cells.js';
import type { SourceFrame } from './source.js';

/**
 * Chromium draws a JPEG small without decoding all of it, if its sides are whole blocks of this
 * size.
 */
const JPEG_BLOCK = 16;
/**
 * A part of the source is read with this many pixels to spare, so that a short pan needs no new
 * one.
 */
const PART_MARGIN = 256;

/** A read may take the memory of the full size, so few run at once. */
const reads = new TaskQueue(2);

/** Makes cells transparent as far as they lie outside `within`. */
function cutCellsTo(cells: Patch, { factor, within }: Reduction): Patch {
  if (!within) return cells;
  const cut = placed(createPixels(cells), cells.x, cells.y);
  cut.data.set(cells.data);
  const shareOf = (cell: number, start: number, length: number): number =>
    Math.max(0, Math.min(cell + 1, (start + length) / factor) - Math.max(cell, start / factor));
  for (let row = 0, at = 3; row < cells.height; row++) {
    const down = shareOf(cells.y + row, within.y, within.height);
    for (let column = 0; column < cells.width; column++, at += 4)
      cut.data[at] *= down * shareOf(cells.x + column, within.x, within.width);
  }
  return cut;
}

export interface CellStyle {
  /** Cells are means of light. */
  linearLight: boolean;
  /** Cells are averaged from the pixels. The quicker ways differ by a level or two. */
  isExact: boolean;
}

/** Gives a source's cells without keeping its full size, here or in the workers. */
export class ReducedSource {
  readonly snapshot: SourceFrame;
  /**
   * The cells that have been read, by factor. Coarser ones are made from those of
   * `MAX_DECODED_FACTOR`.
   */
  readonly #cells = new Map<number, Patch>();
  readonly #reading = new Map<number, Promise<Patch | undefined>>();
  readonly #style: CellStyle;
  readonly #releaseSnapshot: () => void;
  #part?: Patch;
  #forExport?: { factor: number; cells: Patch };
  #coarsestForExport?: Patch;
  #isReleased = false;

  constructor(snapshot: SourceFrame, style: CellStyle) {
    this.snapshot = snapshot;
    this.#style = style;
    this.#releaseSnapshot = snapshot.hold();
  }

  isFor(snapshot: SourceFrame, { linearLight, isExact }: CellStyle): boolean {
    const own = this.#style;
    return snapshot === this.snapshot && linearLight === own.linearLight && isExact === own.isExact;
  }

  /**
   * Reads the cells if that is much quicker than reading the full size. Returns whether they are
   * there.
   */
  async readQuickly(factor: number): Promise<boolean> {
    if (this.snapshot.isCopy) return true;
    return factor > 1 && !!(await this.#get(Math.min(factor, MAX_DECODED_FACTOR), true));
  }

  /** The cells over `part`, or more. */
  async read(reduction: Reduction, part: Rect): Promise<Patch> {
    if (reduction.factor === 1) return this.#readPart(part);
    const factor = Math.min(reduction.factor, MAX_DECODED_FACTOR);
    // A read that was under way may have been a quick one that gave up.
    let cells;
    while (!cells) cells = await this.#get(factor, false);
    return this.#finish(cells, factor, reduction);
  }

  /**
   * Reads cells synchronously, for an export. It ignores cells that only some zooms leave behind,
   * so that an export does not depend on the zoom, and keeps its own from the screen.
   */
  readNow(reduction: Reduction): Patch {
    const factor = Math.min(reduction.factor, MAX_DECODED_FACTOR);
    const isCoarsest = factor === MAX_DECODED_FACTOR;
    const kept = this.#forExport?.factor === factor ? this.#forExport.cells : undefined;
    const coarsest = this.#coarsestForExport ?? this.#cells.get(factor);
    const cells = (isCoarsest ? coarsest : kept) ?? this.#readElementNow(factor);
    if (isCoarsest) this.#coarsestForExport = cells;
    else this.#forExport = pixelCount(cells) <= SCREENFUL ? { factor, cells } : undefined;
    return this.#finish(cells, factor, reduction);
  }

  /** Reads the cells that small exports take, which would otherwise have to block for them. */
  async prepareExports(): Promise<void> {
    await this.#get(MAX_DECODED_FACTOR, false);
  }

  /** Frees what is finer than `factor`. */
  trim(factor: number): void {
    if (factor > 1) this.#part = undefined;
    for (const own of this.#cells.keys())
      if (own < Math.min(factor, MAX_DECODED_FACTOR)) this.#cells.delete(own);
  }

  release(): void {
    if (!this.#isReleased) this.#releaseSnapshot();
    this.#isReleased = true;
  }

  #finish(cells: Patch, factor: number, reduction: Reduction): Patch {
    if (factor === reduction.factor) return cutCellsTo(cells, reduction);
    const all = ringedCells(rectOf(this.snapshot.size), reduction.factor);
    const rest = { factor: reduction.factor / factor, linearLight: this.#style.linearLight };
    return cutCellsTo(reduce(cells, all, rest), reduction);
  }

  async #get(factor: number, onlyQuickly: boolean): Promise<Patch | undefined> {
    const known = this.#cells.get(factor) ?? this.#reading.get(factor);
    if (known) return known;
    const reading = this.#enqueue(async () => {
      const cells = await this.#readCells(factor, onlyQuickly);
      if (cells) this.#cells.set(factor, cells);
      return cells;
    }).finally(() => this.#reading.delete(factor));
    this.#reading.set(factor, reading);
    return reading;
  }

  #enqueue<T>(read: () => Promise<T>): Promise<T> {
    const releaseSnapshot = this.snapshot.hold();
    const readUnlessReleased = async (): Promise<T> => {
      if (this.#isReleased) throw new Error('The source has been replaced');
      checkReadback();
      return read();
    };
    return reads.run(readUnlessReleased).finally(releaseSnapshot);
  }

  async #readCells(factor: number, onlyQuickly: boolean): Promise<Patch | undefined> {
    const { snapshot } = this;
    const { element, size } = snapshot;
    if (!this.#style.isExact) {
      const decoded = await decodeCells(snapshot, factor).catch(ignore);
      if (decoded) return decoded;
      // Drawing decodes on the main thread, as any read of such an address would.
      const mayDraw =
        !isImg(element) ||
        (!hasFixedFile(element) && (!onlyQuickly || isMultipleOf(size, JPEG_BLOCK)));
      if (mayDraw && isImg(element)) await nextTask();
      const drawn = mayDraw && scaleToCells(snapshot, factor);
      if (drawn) return drawn;
    }
    if (onlyQuickly) return undefined;
    return this.#withPicture(async (image) => {
      const bands = averageCells(image, snapshot, { factor, linearLight: this.#style.linearLight });
      for (;;) {
        await nextTask();
        const { done, value } = bands.next();
        if (done) return value;
      }
    });
  }

  #readElementNow(factor: number): Patch {
    const { snapshot } = this;
    checkReadback();
    const drawn = !this.#style.isExact && scaleToCells(snapshot, factor);
    if (drawn) return drawn;
    const bands = averageCells(snapshot.picture, snapshot, {
      factor,
      linearLight: this.#style.linearLight,
    });
    for (;;) {
      const { done, value } = bands.next();
      if (done) return value;
    }
  }

  async #readPart(part: Rect): Promise<Patch> {
    const all = await this.snapshot.pixels;
    if (all) return placed(all);
    if (this.#part && contains(this.#part, part)) return this.#part;
    const larger = intersect(grow(part, PART_MARGIN, PART_MARGIN), rectOf(this.snapshot.size));
    const read = (): Promise<Patch> =>
      this.#withPicture((image) => readPart(image, this.snapshot, larger));
    return (this.#part = await this.#enqueue(read));
  }

  async #withPicture(use: (image: CanvasImageSource) => Patch | Promise<Patch>): Promise<Patch> {
    const opened = await this.snapshot.open();
    try {
      return await use(opened.image);
    } finally {
      opened.close?.();
    }
  }
}
