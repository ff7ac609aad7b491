import type { Kernel } from './kernel.js';
import { plainKernel } from './plain.js';
import { createSimdKernel, type Binaries } from './simd.js';

export interface KernelChoice {
  kernel: Kernel;
  /** Why the SIMD kernel could not be used, if so. */
  reason?: string;
}

export function chooseKernel(binaries: Binaries): KernelChoice {
  try {
    return { kernel: createSimdKernel(binaries) };
  } catch (error) {
    return { kernel: plainKernel, reason: `WebAssembly SIMD is unavailable (${String(error)})` };
  }
}
