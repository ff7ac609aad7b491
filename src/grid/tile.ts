// One tile on the coarse grid: reduce its pixels to cells, blur those, and expand them again.
import { paddedWidth, type Gaussian, type GridOperations } from '../kernel/kernel.js';
import { BLOCK_ROWS, LINES, SHARED_ROWS } from '../kernel/layout.js';
import { placed, rowsOf, type Patch } from '../pixels.js';
import { bottom, intersect, isEmpty, right, type Rect } from '../rect.js';
import { copyRaster } from '../selective/raster.js';
import { coverageIn, loadBlock, type TileJob } from '../tiles/job.js';
import { copyState, type Carries, type States } from '../tiles/states.js';
import type { Pixels } from '../types.js';
import {
  cellOf,
  firstPixelOf,
  OUTER_CELLS,
  rowResamplings,
  SAMPLE,
  totalWeight,
  splineWeightOf,
  type Grid,
  type Resampling,
  type RowResamplings,
} from './axis.js';
import { addSharedRow, putSharedRow } from './carries.js';

/** The number of rows of cells between a tile's upper and lower border. */
export const cellRowsOf = ({ y }: Grid, band: Rect): number =>
  cellOf(y, bottom(band)) - cellOf(y, band.y);

/**
 * A tile's cells in the kernel's memory, valid until the kernel is prepared again. Places are byte
 * addresses.
 */
export class GridTile {
  readonly #job: TileJob;
  readonly #level: Gaussian;
  readonly #grid: Grid;
  readonly #kernel: GridOperations;
  /**
   * The cell row that comes first, and their number: the tile's own, and those shared at its
   * borders.
   */
  readonly #first: number;
  readonly #rows: number;
  /**
   * An isolating mask over a translucent picture is blurred in a second layer, beside the first.
   */
  readonly #layers: number;
  readonly #rowBytes: number;
  readonly #stride: number;
  readonly #tables: RowResamplings;
  readonly #at: Record<
    'block' | 'coverage' | 'wide' | 'table' | 'weights' | 'states' | 'cells',
    number
  >;

  constructor(job: TileJob, level: Gaussian, grid: Grid) {
    const { band, plan } = job;
    const width = paddedWidth(band.width);
    this.#job = job;
    this.#level = level;
    this.#grid = grid;
    this.#first = cellOf(grid.y, band.y) - OUTER_CELLS;
    this.#rows = cellRowsOf(grid, band) + SHARED_ROWS;
    this.#layers = plan.isolate && job.channels === 4 ? 2 : 1;
    this.#rowBytes = this.#layers * Math.ceil((level.width * 4) / LINES) * LINES * 4;
    this.#stride = width * 4;
    this.#tables = rowResamplings(grid.x, band.x, band.width, width, plan.edge);
    const sizes = {
      block: BLOCK_ROWS * this.#stride,
      coverage: plan.isolate ? BLOCK_ROWS * this.#stride : 0,
      /** Three rows of cells at the picture's width, for each layer. */
      wide: this.#layers * 3 * width * SAMPLE,
      table: Math.max(this.#tables.reduce.table.byteLength, this.#tables.expand.table.byteLength),
      weights: BLOCK_ROWS * SAMPLE,
      states: 2 * this.#stateBytes,
      cells: this.#rows * this.#rowBytes,
    };
    let end = 0;
    // Each buffer starts on a cache line, so that no vector straddles two.
    const offsets = Object.values(sizes).map((size) => (end += 64 * Math.ceil(size / 64)));
    const kernel = (this.#kernel = job.kernel.prepareGrid(level, this.#rows, end));
    this.#at = Object.fromEntries(
      Object.keys(sizes).map((name, index) => [name, kernel.start + (offsets[index - 1] ?? 0)]),
    ) as typeof sizes;
  }

  /** The first phase: what the tile hands to its neighbours. */
  measure(): Carries {
    const { band, plan } = this.#job;
    const atEdge = band.y === plan.window.y || bottom(band) === bottom(plan.window);
    const outerRows =
      atEdge && plan.edge === 'clamp'
        ? { backward: this.#clampCarry(-1), forward: this.#clampCarry(1) }
        : undefined;
    this.#loadCells();
    return { backward: this.#carry(-1), forward: this.#carry(1), outerRows };
  }

  /** The second phase: yields the blurred rows of `part`, from the top down. */
  *blur(entering: States, part: Rect): Generator<Patch> {
    const kernel = this.#kernel;
    const at = this.#at;
    this.#loadCells();
    for (const [index, state] of [entering.forward, entering.backward].entries()) {
      this.#floats(at.states + index * this.#stateBytes, this.#stateBytes).set(state);
      for (let row = 0; row < SHARED_ROWS; row++)
        addSharedRow(state, row, this.#cellRow(index ? this.#rows - 1 - row : row));
    }
    kernel.blurCellColumns(
      at.cells,
      this.#rowBytes,
      this.#rows,
      at.states,
      at.states + this.#stateBytes,
    );
    kernel.blurCellRows(at.cells, this.#rowBytes / this.#layers, this.#rows * this.#layers);
    yield* this.#expand(part);
  }

  get #stateBytes(): number {
    return (this.#level.vertical.step.length + SHARED_ROWS) * this.#rowBytes;
  }

  #floats(at: number, bytes: number): Float32Array {
    return new Float32Array(this.#kernel.buffer, at, bytes / 4);
  }

  #cellRow(index: number): Float32Array {
    return this.#floats(this.#at.cells + index * this.#rowBytes, this.#rowBytes);
  }

  #block(stride: number): Pixels {
    const data = new Uint8ClampedArray(this.#kernel.buffer, this.#at.block, BLOCK_ROWS * stride);
    return { data, width: stride / 4, height: BLOCK_ROWS };
  }

  /**
   * The address of a wide row: one row of cells, but at the picture's full width. Three form a ring
   * buffer, so that none has to be moved.
   */
  #wide(cell: number, layer: number): number {
    return this.#at.wide + (3 * layer + ((cell - this.#first) % 3)) * this.#stride * 4;
  }

  #cellsAt(cell: number, layer: number): number {
    return this.#at.cells + (cell - this.#first + layer / this.#layers) * this.#rowBytes;
  }

  #useTable({ table }: Resampling): void {
    new Int32Array(this.#kernel.buffer, this.#at.table).set(table);
  }

  /** Sets the weights of some rows for the three cell rows around `cell`. */
  #setWeights(cell: number, y: number, rows: number, totals = [1, 1, 1]): void {
    const weights = this.#floats(this.#at.weights, rows * SAMPLE);
    for (let row = 0; row < rows; row++) {
      for (let tap = 0; tap < 3; tap++)
        weights[4 * row + tap] =
          splineWeightOf(this.#grid.y, y + row, cell - 1 + tap) / totals[tap];
    }
  }

  /** The rows of `rect` in blocks that each lie within one cell. */
  *#blocksOf(rect: Rect): Generator<{ cell: number; y: number; rows: number; isNew: boolean }> {
    for (let y = rect.y, last = NaN; y < bottom(rect);) {
      const cell = cellOf(this.#grid.y, y);
      const end = Math.min(y + BLOCK_ROWS, bottom(rect), firstPixelOf(this.#grid.y, cell + 1));
      yield { cell, y, rows: end - y, isNew: cell !== last };
      y = end;
      last = cell;
    }
  }

  /**
   * Loads the cells from the tile's cache, or computes them. They stay the same within an octave of
   * σ, so they are cached where they are small beside the pixels.
   */
  #loadCells(): void {
    const { band, plan, cache, overlays = [] } = this.#job;
    const { x, y } = this.#grid;
    const cells = this.#floats(this.#at.cells, this.#rows * this.#rowBytes);
    const source = [
      plan.area,
      plan.edge,
      overlays.flatMap((each) => (isEmpty(intersect(each, band)) ? [] : each.id)),
    ];
    const key =
      JSON.stringify([x, y, band, source, this.#layers]) + (plan.isolate ? plan.mask : '');
    if (cache.loadCells(key, cells)) return;
    this.#reduce(band);
    if (x.factor > 2 && y.factor > 2) cache.saveCells(key, cells);
  }

  /** Fills the cells with what the pixels of `rect` give them. */
  #reduce(rect: Rect): void {
    const kernel = this.#kernel;
    const at = this.#at;
    const axis = this.#grid.y;
    const stride = this.#stride;
    const { width } = this.#level;
    const { plan } = this.#job;
    const coverage = plan.isolate && coverageIn(this.#job, plan.weights);
    const block = this.#block(stride);
    // The padding is opaque, so that an opaque picture still takes the kernel's quick path.
    block.data.fill(255);
    this.#floats(at.wide, this.#layers * 3 * stride * 4).fill(0);
    this.#floats(at.cells, this.#rows * this.#rowBytes).fill(0);
    this.#useTable(this.#tables.reduce);
    kernel.useBlock(at.block, stride, at.weights, coverage ? at.coverage - at.block : -1);
    const finish = (cell: number): void => {
      for (let layer = 0; layer < this.#layers; layer++) {
        const from = this.#wide(cell, layer);
        const to = this.#cellsAt(cell, layer);
        kernel.reduceRow(from, stride, to, width, at.table, this.#tables.reduce.taps);
      }
    };
    const top = cellOf(axis, rect.y);
    const last = cellOf(axis, bottom(rect) - 1);
    let totals = [0, totalWeight(axis, top - 1), totalWeight(axis, top)];
    for (const { cell, y, rows, isNew } of this.#blocksOf(rect)) {
      if (isNew && cell > top) finish(cell - 2);
      if (isNew) totals = [totals[1], totals[2], totalWeight(axis, cell + 1)];
      const place = loadBlock(this.#job, block, y, rows);
      if (coverage) copyRaster(coverage, this.#floats(at.coverage, rows * stride), place);
      this.#setWeights(cell, y, rows, totals);
      for (let layer = 0; layer < this.#layers; layer++) {
        const [above, here, below] = [-1, 0, 1].map((step) => this.#wide(cell + step, layer));
        kernel.reduceBlock(rows, above, here, below, isNew, layer > 0);
      }
    }
    for (const cell of [last - 1, last, last + 1]) finish(cell);
  }

  *#expand(part: Rect): Generator<Patch> {
    const kernel = this.#kernel;
    const at = this.#at;
    const { band, plan } = this.#job;
    const skipped = LINES * Math.floor((part.x - band.x) / LINES);
    const stride = 4 * paddedWidth(right(part) - band.x - skipped);
    const { taps, table } = this.#tables.expand;
    this.#useTable({ taps, table: table.subarray(2 * taps * skipped) });
    const toMask = plan.isolate ? this.#wide(this.#first, this.#layers - 1) - at.wide : -1;
    kernel.useBlock(at.block, stride, at.weights, toMask);
    let expanded = -Infinity;
    for (const { cell, y, rows } of this.#blocksOf(part)) {
      for (let next = Math.max(expanded + 1, cell - 1); next <= cell + 1; expanded = next++) {
        for (let layer = 0; layer < this.#layers; layer++)
          kernel.expandRow(this.#cellsAt(next, layer), this.#wide(next, layer), stride, at.table);
      }
      this.#setWeights(cell, y, rows);
      const [above, here, below] = [-1, 0, 1].map((step) => this.#wide(cell + step, 0));
      const block = rowsOf(placed(this.#block(stride), band.x + skipped, y), y, rows);
      kernel.expandBlock(block, above, here, below);
      this.#job.pulse?.();
      yield block;
    }
  }

  /** The carry that leaves downwards (1) or upwards (−1), when nothing enters. */
  #carry(direction: 1 | -1): Float32Array {
    const { cells, states } = this.#at;
    const own = this.#rows - SHARED_ROWS;
    const rowAt = (n: number): number => (direction > 0 ? n : this.#rows - 1 - n);
    const state = this.#floats(states, this.#stateBytes).fill(0);
    const count = Math.min(own, this.#level.vertical.reach);
    const from = cells + rowAt(own - count) * this.#rowBytes;
    if (count > 0) this.#kernel.sweepCells(from, this.#rowBytes, direction, count, states);
    for (let row = 0; row < SHARED_ROWS; row++)
      putSharedRow(state, row, this.#cellRow(rowAt(own + row)));
    return copyState(state);
  }

  /**
   * `clamp` repeats the tile's last (1) or first (−1) row without end. This is the carry whose
   * endless repetition gives each shared row the weight that it has outside the picture.
   */
  #clampCarry(direction: 1 | -1): Float32Array {
    const { band } = this.#job;
    const axis = this.#grid.y;
    const y = direction > 0 ? bottom(band) - 1 : band.y;
    this.#reduce({ ...band, y, height: 1 });
    const own = cellOf(axis, y);
    const row = this.#cellRow(own - this.#first);
    const toRow = totalWeight(axis, own) / splineWeightOf(axis, y, own);
    const outside = (index: number): number => {
      const cell = this.#first + (direction > 0 ? this.#rows - 1 - index : index);
      const range = direction > 0 ? [y + 1, Infinity] : [-Infinity, y];
      return index < SHARED_ROWS ? totalWeight(axis, cell, ...range) / totalWeight(axis, cell) : 0;
    };
    const state = this.#floats(this.#at.states, this.#stateBytes).fill(0);
    for (let index = 0; index < SHARED_ROWS; index++)
      putSharedRow(state, index, row, toRow * (outside(index) - outside(index + 1)));
    return copyState(state);
  }
}
