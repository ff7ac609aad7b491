export type Complex = readonly [re: number, im: number];

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

const HALVINGS = 8;
const TERMS = 12;

/**
 * e^z − 1 for |z| up to about 25, from + − × ÷ alone: `Math.exp` and `Math.cos` differ
 * between engines in the last bit, and the same settings must give the same bytes.
 */
export function expm1([re, im]: Complex): Complex {
  const small: Complex = [re / (1 << HALVINGS), im / (1 << HALVINGS)];
  let sum: Complex = [0, 0];
  for (let n = TERMS; n > 0; n--) sum = times(small, [(1 + sum[0]) / n, sum[1] / n]);
  for (let n = 0; n < HALVINGS; n++) sum = times(sum, [2 + sum[0], sum[1]]);
  return sum;
}
