import type { Settings } from '../settings.js';
import type { Box, Shape } from '../types.js';

/** Moves the mask and the focus into a picture where the point p lies at p · scale + offset. */
export function transformZones(
  settings: Settings,
  scale: number,
  offsetX: number,
  offsetY: number,
): Settings {
  const point = ([x, y]: number[]): [number, number] => [x * scale + offsetX, y * scale + offsetY];
  const box = <T extends Box>(old: T): T => {
    const [x, y] = point([old.x, old.y]);
    return { ...old, x, y, width: old.width * scale, height: old.height * scale };
  };
  const shape = (old: Shape): Shape => ({
    ...(old.type === 'stroke'
      ? { ...old, points: old.points.map(point), width: old.width * scale }
      : box(old)),
    feather: (old.feather ?? 0) * scale,
  });
  const { mask, focus } = settings;
  return {
    ...settings,
    mask: mask && { ...mask, shapes: mask.shapes.map(shape) },
    focus: focus && { ...box(focus), falloff: focus.falloff * scale },
  };
}
