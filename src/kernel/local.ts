import { binaries } from '../../generated/binaries.js';
import { chooseKernel, type KernelChoice } from './choose.js';

let choice: KernelChoice | undefined;

/** This thread's kernel, compiled on first use. */
export const localKernel = (): KernelChoice => (choice ??= chooseKernel(binaries));
