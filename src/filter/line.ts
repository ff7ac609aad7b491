import { enteringState, type EdgeRule } from './edges.js';
import { linesInGroup, type Floats } from './matrix.js';
import type { Recursion } from './recursion.js';

/** Where a line's samples lie in an array. */
export interface Line {
  start: number;
  stride: number;
  length: number;
}

type Direction = 1 | -1;

/**
 * Runs the recursion along a line, from and into the state that starts at `lane` in `states`.
 * If there is an `output`, the forward run writes its half there and the backward run adds its own.
 */
export function recurse(
  { feedback, forward, backward }: Recursion,
  input: Floats,
  { start, stride, length }: Line,
  direction: Direction,
  states: Floats,
  lane: number,
  output?: Floats,
): void {
  const hasY0 = forward.length === 4;
  const lanes = linesInGroup(states, forward.length);
  const weights = direction > 0 ? forward : backward;
  const a0 = feedback[0];
  const minusK0 = feedback[1];
  const a1 = feedback[2];
  const minusK1 = feedback[3];
  const w0 = weights[0];
  const w1 = weights[1];
  const w2 = weights[2];
  const w3 = hasY0 ? weights[3] : 0;
  let d0 = states[lane];
  let d1 = states[lane + lanes];
  let y1 = states[lane + 2 * lanes];
  let y0 = hasY0 ? states[lane + 3 * lanes] : 0;
  let at = direction > 0 ? start : start + (length - 1) * stride;
  for (let n = 0; n < length; n++, at += direction * stride) {
    const x = input[at];
    if (output && direction < 0) output[at] += w0 * d0 + w1 * d1 + w2 * y1 + w3 * y0;
    const next0 = a0 * d0 + x + minusK0 * y0;
    const next1 = a1 * d1 + x + minusK1 * y1;
    if (hasY0) y0 += d0;
    y1 += d1;
    d0 = next0;
    d1 = next1;
    if (output && direction > 0) output[at] = w0 * d0 + w1 * d1 + w2 * y1 + w3 * y0;
  }
  states[lane] = d0;
  states[lane + lanes] = d1;
  states[lane + 2 * lanes] = y1;
  if (hasY0) states[lane + 3 * lanes] = y0;
}

/** Filters one whole line, edges included. The output still lacks the recursion's gain. */
export function filterLine(
  recursion: Recursion,
  rule: EdgeRule,
  input: Floats,
  line: Line,
  output: Floats,
): void {
  const head = new Float64Array(recursion.step.length);
  const tail = head.slice();
  const { stride } = line;
  const tailStart = line.start + (line.length - rule.reach) * stride;
  recurse(recursion, input, { start: line.start, stride, length: rule.reach }, -1, head, 0);
  recurse(recursion, input, { start: tailStart, stride, length: rule.reach }, 1, tail, 0);
  recurse(recursion, input, line, 1, enteringState(rule, head, tail), 0, output);
  recurse(recursion, input, line, -1, enteringState(rule, tail, head), 0, output);
}
