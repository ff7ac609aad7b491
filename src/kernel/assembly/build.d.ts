/** Set per build: two pairs of poles, not one real pole and one pair. */
declare const PRECISE: bool;
/** Set per build: multiply-add may be fused, so the last bit depends on the processor. */
declare const FUSED: bool;
