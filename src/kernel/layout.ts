// Read by TypeScript and by AssemblyScript, so it holds plain constants only.

/** A kernel takes this many rows at once, and walks them in strips this many pixels wide. */
export const BLOCK = 8;

/**
 * Added to every sample. Over black, states would otherwise decay into denormal floats,
 * which are slow on many processors and which WebAssembly cannot flush.
 */
export const BIAS = 1e-6;

/** Light is encoded by a table over its square root; this many steps err by 0.012 levels. */
export const ENCODE_STEPS = 16383;

// Byte addresses in WebAssembly memory. An axis is three groups of four floats.
export const FEEDBACK = 0;
export const FORWARD_WEIGHTS = 16;
export const BACKWARD_WEIGHTS = 32;
export const VERTICAL = 64;
export const HORIZONTAL = 128;
/** The states that enter eight rows. */
export const ENTERING_FORWARD = 256;
export const ENTERING_BACKWARD = 384;
/** The weights with which a block's rows are folded. */
export const ROW_WEIGHTS = 512;
/** One strip as floats, channel by channel, then one channel of it blurred. */
export const STRIP = 1024;
export const STRIP_BLURRED = 2048;
export const DECODE_TABLE = 3072;
export const ENCODE_TABLE = 4096;
/** Edge weights, the block, its planes and the states, whose sizes go with the width. */
export const HEAP = 20480;
