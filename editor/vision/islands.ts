import type { Point } from '../model/geometry.js';
import type { Plane } from './guided-filter.js';

/**
 * Pixels with more coverage than this belong to a body, and the others to the soft edge around one.
 */
const SOLID = 0.5;

/**
 * Keeps the coverage that is joined to one of the seeds, by a flood fill. Across a soft edge,
 * coverage can only fall, so a faint haze does not join an island to a body.
 */
export function withoutIslands({ data, width, height }: Plane, seeds: Point[]): Plane {
  const kept = new Float32Array(data.length);
  const queue = new Int32Array(data.length);
  let length = 0;
  function visit(at: number, coverage: number): void {
    if (kept[at] > 0 || !(coverage > 0)) return;
    kept[at] = coverage;
    queue[length++] = at;
  }
  function flood(coverageOf: (at: number, from: number) => number): void {
    for (let next = 0; next < length; next++) {
      const from = queue[next];
      const x = from % width;
      if (x > 0) visit(from - 1, coverageOf(from - 1, from));
      if (x < width - 1) visit(from + 1, coverageOf(from + 1, from));
      if (from >= width) visit(from - width, coverageOf(from - width, from));
      if (from < data.length - width) visit(from + width, coverageOf(from + width, from));
    }
  }
  const ofBody = (at: number): number => (data[at] > SOLID ? data[at] : 0);
  for (const { x, y } of seeds) {
    const at = Math.floor(y) * width + Math.floor(x);
    if (x >= 0 && x < width) visit(at, ofBody(at));
  }
  flood(ofBody);
  flood((at, from) => Math.min(data[at], kept[from]));
  return { data: kept, width, height };
}
