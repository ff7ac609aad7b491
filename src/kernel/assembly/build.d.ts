/** True in the build with two pairs of poles. The others have one real pole and one pair. */
declare const PRECISE: bool;
/** True in the build that may fuse multiply-add. Its last bit depends on the processor. */
declare const FUSED: bool;
