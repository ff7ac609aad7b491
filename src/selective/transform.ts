import type { Settings } from '../settings.js';
import type { Box, Shape } from '../types.js';
import { movePoints } from './points.js';

/** Moves the mask and the focus into a picture where the point p lies at p · scale + offset. */
export function transformZones(
  settings: Settings,
  scale: number,
  offsetX: number,
  offsetY: number,
): Settings {
  if (scale === 1 && offsetX === 0 && offsetY === 0) return { ...settings };
  const box = <T extends Box>(old: T): T => {
    const x = old.x * scale + offsetX;
    const y = old.y * scale + offsetY;
    return { ...old, x, y, width: old.width * scale, height: old.height * scale };
  };
  const shape = (old: Shape): Shape => ({
    ...(old.type === 'stroke'
      ? {
          ...old,
          points: movePoints(old.points, scale, offsetX, offsetY),
          width: old.width * scale,
        }
      : old.type === 'polygon'
        ? { ...old, points: movePoints(old.points, scale, offsetX, offsetY) }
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
