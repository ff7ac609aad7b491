import { expm1 } from '../filter/complex.js';
import type { Box } from '../types.js';

/** How far a point lies outside an outline; negative inside. */
export type Distance = (x: number, y: number) => number;

export const clamp01 = (value: number): number => (value < 0 ? 0 : value > 1 ? 1 : value);

export const smoothstep = (t: number): number => t * t * (3 - 2 * t);

/** Not `Math.hypot`, which is slow and differs between engines. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y);

export function turn({ angle = 0 }: Box): [cos: number, sin: number] {
  const [cosMinusOne, sin] = expm1([0, ((angle % 360) * Math.PI) / 180]);
  return [cosMinusOne + 1, sin];
}

export function boxDistance(type: 'rect' | 'ellipse' | 'band', box: Box): Distance {
  const [cos, sin] = turn(box);
  const [centreX, centreY] = [box.x + box.width / 2, box.y + box.height / 2];
  const [halfWidth, halfHeight] = [box.width, box.height].map((side) => Math.max(side / 2, 1e-6));
  const [perWidth, perHeight] = [1 / halfWidth, 1 / halfHeight];
  return (x, y) => {
    const along = Math.abs((x - centreX) * cos + (y - centreY) * sin);
    const across = Math.abs((y - centreY) * cos - (x - centreX) * sin);
    if (type === 'band') return across - halfHeight;
    if (type === 'rect') {
      const pastEnd = along - halfWidth;
      const pastSide = across - halfHeight;
      return pastEnd > 0 && pastSide > 0 ? norm(pastEnd, pastSide) : Math.max(pastEnd, pastSide);
    }
    // One Newton step towards the outline: exact for circles and on both axes.
    const u = along * perWidth;
    const v = across * perHeight;
    const level = norm(u, v);
    if (level === 0) return -Math.min(halfWidth, halfHeight);
    return (level * (level - 1)) / norm(u * perWidth, v * perHeight);
  };
}

export function segmentDistance([x0, y0]: number[], [x1, y1]: number[], width: number): Distance {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const lengthSquared = dx * dx + dy * dy || 1;
  return (x, y) => {
    const t = clamp01(((x - x0) * dx + (y - y0) * dy) / lengthSquared);
    return norm(x - x0 - t * dx, y - y0 - t * dy) - width / 2;
  };
}
