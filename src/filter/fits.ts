import type { Quality } from '../types.js';
import type { Complex } from './complex.js';

/** One term of a fit to the Gaussian: h[n] = Σ Re(A · p^|n|), with p = exp(λ / σ). */
export interface Term {
  A: Complex;
  lambda: Complex;
}

export const FITS: Record<Quality, [Term, Term]> = {
  // Vicanek 2025, Table 1, the conjugate pair summed. The paper's code listing has
  // b0 = +0.4486, against its own table and equation (10): 63% off at σ = 1.
  fast: [
    { A: [1.4486, 0], lambda: [-1.3803, 0] },
    { A: [-0.4486, -0.9628], lambda: [-1.3287, 1.4576] },
  ],
  // Deriche 1993, fourth order.
  precise: [
    { A: [1.68, -3.735], lambda: [-1.783, 0.6318] },
    { A: [-0.6803, 0.2598], lambda: [-1.723, 1.997] },
  ],
};
