// Sizes and memory addresses of the kernels. Both TypeScript and AssemblyScript read this file, so
// it holds plain constants only.

/** Lines that are blurred side by side: the columns of a strip, or the rows of a plane. */
export const LINES = 8;

/**
 * A kernel blurs this many rows at once. Fewer spend their time on loading and storing states;
 * with more, the rows leave the cache before the horizontal pass.
 */
export const BLOCK_ROWS = 16;

/** Folding takes more rows at once, which spreads the cost of adding to the states. */
export const FOLDED_ROWS = 32;

/**
 * A tiny value that is added to every sample. Over black, states would otherwise decay into
 * denormal floats, which are slow on many processors and which WebAssembly cannot flush.
 */
export const BIAS = 1e-6;

/**
 * The bias for `fast` on opaque pictures, where setting a byte's upper bits both isolates it and
 * adds this.
 */
export const OPAQUE_BIAS = -256;

/** The bias of the coarse grid's cells, whose alpha goes from 0 to 1. */
export const GRID_BIAS = 1e-12;

/** Rows of cells that two tiles share: see `grid/carries.ts`. */
export const SHARED_ROWS = 4;

/** Light is encoded by a table over its square root; this many steps err by 0.012 levels. */
export const ENCODE_STEPS = 16383;

/**
 * Dither's phase grows by these from pixel to pixel: 2³² over the plastic number and its square,
 * the R2 sequence.
 */
export const STEP_X = -1052792407;
export const STEP_Y = -1847521883;
/** The steps for `mixPhaseAt`, from the golden ratio and √2. */
export const MIX_STEP_X = -1640531527;
export const MIX_STEP_Y = 1779033704;
/**
 * From a phase to a threshold within ±0.44. The rest of ±½ is left to rounding in floats, so flat
 * stays flat.
 */
export const DITHER_SCALE = 0.44 / 2147483648;

// Byte addresses in WebAssembly memory. An axis is three groups of four floats.
export const FEEDBACK = 0;
export const FORWARD_WEIGHTS = 16;
export const BACKWARD_WEIGHTS = 32;
/** A vector of zeros, which is never written. */
export const ZEROS = 0;
export const VERTICAL = 64;
export const HORIZONTAL = 128;
/** The states that enter eight rows. */
export const ENTERING_FORWARD = 256;
export const ENTERING_BACKWARD = 384;
/** One channel of a strip, half blurred. */
export const HALF_STRIP = 512;
/** One strip as floats, channel by channel. */
export const STRIP = 1024;
/** The weights with which rows are folded. */
export const ROW_WEIGHTS = 5120;
/** What `assembly/mix.ts` knows of a focus. */
export const FOCUS = 192;
export const DECODE_TABLE = 6144;
export const ENCODE_TABLE = 8192;
/**
 * Sixteen rows of the target, this many pixels wide, and their coverage, while a level is mixed in.
 */
export const MIXED_WIDTH = 256;
export const MIXED_PIXELS = 40960;
export const MIXED_COVERAGE = 57344;
/** Edge weights, the block, its planes and the states, whose sizes go with the width. */
export const HEAP = 73728;
