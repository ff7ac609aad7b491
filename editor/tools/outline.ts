import { FabricObject } from 'fabric';
import type { Box } from 'fabric-gaussian-blur';
import { OUTLINE_STROKES } from '../view/overlay.js';
import { withIcon } from './handles.js';
import type { Nudge } from './tool.js';

export type OutlineKind = 'rect' | 'ellipse' | 'band';

const STYLE = {
  originX: 'center',
  originY: 'center',
  strokeWidth: 0,
  objectCaching: false,
  lockScalingFlip: true,
  lockSkewingX: true,
  lockSkewingY: true,
  cornerStyle: 'circle',
  cornerColor: '#fff',
  cornerStrokeColor: '#0009',
  cornerSize: 11,
  touchCornerSize: 26,
  transparentCorners: false,
  borderColor: '#ffb86b',
} as const;

/**
 * Handles move out from a box that is smaller than this on screen, so that its middle can still be
 * taken.
 */
const MIN_GRIP = matchMedia('(any-pointer: coarse)').matches ? 52 : 28;

/** Longer than the diagonal of any picture. */
const BAND_LENGTH = 100_000;

/** A box with Fabric's controls, drawn as a thin line that shows on any picture. */
export class Outline extends FabricObject {
  kind: OutlineKind = 'rect';
  /** A second, dashed line this far outside. */
  falloff = 0;
  /** Its lines end at this rectangle of the screen. */
  within?: [left: number, top: number, width: number, height: number];

  constructor() {
    super(STYLE);
    withIcon(this.controls.mtr, 'turn');
  }

  get box(): Box {
    const width = this.width * this.scaleX;
    const height = this.height * this.scaleY;
    return { x: this.left - width / 2, y: this.top - height / 2, width, height, angle: this.angle };
  }

  show(kind: OutlineKind, { x, y, width, height, angle = 0 }: Box): void {
    this.kind = kind;
    // Fabric measures a drag against the size at its start.
    if (this.canvas?._currentTransform?.target === this) return;
    this.set({
      left: x + width / 2,
      top: y + height / 2,
      width,
      height,
      angle,
      scaleX: 1,
      scaleY: 1,
      padding: Math.max(0, MIN_GRIP - Math.min(width, height) * (this.canvas?.getZoom() ?? 1)) / 2,
    }).setCoords();
  }

  override _render(context: CanvasRenderingContext2D): void {
    this.#trace(context, 0, []);
    if (this.falloff > 0) this.#trace(context, this.falloff, [6, 6]);
  }

  #trace(context: CanvasRenderingContext2D, outset: number, dash: number[]): void {
    const x =
      this.kind === 'band' ? BAND_LENGTH / this.scaleX : this.width / 2 + outset / this.scaleX;
    const y = this.height / 2 + outset / this.scaleY;
    context.beginPath();
    if (this.kind === 'ellipse') context.ellipse(0, 0, x, y, 0, 0, 2 * Math.PI);
    else context.rect(-x, -y, 2 * x, 2 * y);
    context.save();
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    if (this.within) {
      const clip = new Path2D();
      clip.rect(...this.within);
      context.clip(clip);
    }
    context.setLineDash(dash);
    for (const [strokeStyle, lineWidth] of OUTLINE_STROKES)
      Object.assign(context, { strokeStyle, lineWidth }).stroke();
    context.restore();
  }
}

/** Calls back while an outline is moved, resized or turned. */
export function onTransform(outline: Outline, callback: () => void): void {
  for (const type of ['moving', 'scaling', 'rotating'] as const) outline.on(type, callback);
}

export function nudged<T extends Box>(box: T, { step, turn, shift }: Nudge): T {
  const angle = ((box.angle ?? 0) + turn + 360) % 360;
  if (!shift) return { ...box, angle, x: box.x + step.x, y: box.y + step.y };
  const width = Math.max(1, box.width + 2 * step.x);
  const height = Math.max(1, box.height - 2 * step.y);
  return {
    ...box,
    angle,
    width,
    height,
    x: box.x + (box.width - width) / 2,
    y: box.y + (box.height - height) / 2,
  };
}
