// Frosted glass: the blurred backdrop of a `BlurGroup`, within its outline.
import type { FabricObject, TMat2D } from 'fabric';
import { between, contains, grow, intersect, isEmpty, rectOf, type Rect } from '../../src/rect.js';
import { drawBackdrop, drawnBefore } from '../fabric/backdrop.js';
import { drawAt } from '../fabric/canvases.js';
import { boundsUnder, boxOf, invert, matrixOf, multiply, shift } from '../fabric/matrices.js';
import { drawOutline } from '../fabric/outline.js';
import { rendering, type Frame, type Target } from '../fabric/pass.js';
import { everyIn, participants } from '../fabric/tree.js';
import { withValues } from '../fabric/wrap.js';
import {
  gaussianUnder,
  REACH_SIGMAS,
  RegionBlur,
  Scratch,
  type Blurred,
} from './blurred-region.js';
import type { Blurring } from './options.js';

/** For a backdrop that cannot be read. */
const OPAQUE_GREY = '#808080';
/** How far beyond the view a pane is made for the panes above it, at most. */
const MAX_EXTRA = 256;

export interface Glass {
  outline: HTMLCanvasElement;
  /** The blurred backdrop, within the outline. */
  canvas: HTMLCanvasElement;
  /** From both canvases to the group's units. */
  matrix: TMat2D;
  opaque: boolean;
}

/** The reach of the panes that are drawn after this one, which blur it in turn. */
function reachOfLater(group: Blurring, frame: Frame): number {
  const panes = frame.objects
    .flatMap((object) => everyIn(object, true) as Blurring[])
    .filter((each) => participants.get(each)?.readsBackdrop);
  const index = panes.findIndex((pane) => participants.get(pane) === participants.get(group));
  const sigmas = panes.slice(index + 1).map((pane) => {
    const matrix = multiply(
      frame.matrix,
      frame.canvas.viewportTransform,
      pane.calcTransformMatrix(),
    );
    return Math.max(...gaussianUnder(matrix, pane.backdropRadius).sigmas);
  });
  return Math.ceil(REACH_SIGMAS * Math.hypot(...sigmas));
}

/** Copies the canvas to the whole pixels that it covers, and clips the context to the rest. */
function copyAndExclude(context: CanvasRenderingContext2D, canvas: HTMLCanvasElement): void {
  const matrix = matrixOf(context);
  const [scale, , , , x, y] = matrix;
  const [farX, farY] = [x + scale * canvas.width, y + scale * canvas.height];
  const covered = between(Math.ceil(x), Math.ceil(y), Math.floor(farX), Math.floor(farY));
  context.imageSmoothingEnabled = true;
  context.drawImage(canvas, 0, 0);
  context.resetTransform();
  context.beginPath();
  for (const rect of [rectOf(context.canvas), covered])
    context.rect(rect.x, rect.y, rect.width, rect.height);
  context.clip('evenodd');
  if (scale < 1) context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  context.setTransform(...matrix);
}

type DrawUnder = (holder: FabricObject, context: CanvasRenderingContext2D, target: Target) => void;

/** Makes one group's glass, and keeps the parts of it that have not changed. */
export class Pane {
  readonly #blur = new RegionBlur();
  readonly #outline = new Scratch();
  readonly #masked = new Scratch();
  #last?: { key: string; glass: Glass };
  readonly #group: Blurring;
  readonly #report: (error: unknown) => void;
  readonly #drawUnder: DrawUnder;

  constructor(group: Blurring, report: (error: unknown) => void, drawUnder: DrawUnder) {
    this.#drawUnder = drawUnder;
    this.#group = group;
    this.#report = report;
  }

  /**
   * Nothing if none of it is in view. `matrix` is from the group's units to the target's pixels.
   * `isOnRoot` says that all that was drawn before it is on the target's canvas, and not in a cache.
   */
  render(target: Target, matrix: TMat2D, isOnRoot: boolean): Glass | undefined {
    const [group, { view }] = [this.#group, target];
    const frame = target.frame && drawnBefore(target.frame.objects, group) && target.frame;
    const extra = frame ? Math.min(MAX_EXTRA, reachOfLater(group, frame)) : 0;
    const region = intersect(
      grow(boundsUnder(matrix, boxOf(group)), 1, 1),
      grow(view, extra, extra),
    );
    if (isEmpty(region)) return (this.#last = undefined);
    const blurred = this.#blurBackdrop({ ...target, frame }, matrix, region, isOnRoot);

    const toCanvas = multiply(shift(-region.x, -region.y), matrix);
    const key = JSON.stringify([toCanvas, region.width, region.height]);
    const isSame =
      key === this.#last?.key && !group.dirty && group.objectCaching && !group.clipPath;
    if (isSame && blurred?.changed === false) return this.#last?.glass;
    let outline = isSame ? this.#last?.glass.outline : undefined;
    if (!outline) {
      const context = this.#outline.clear(region, toCanvas);
      drawOutline(context, group);
      outline = context.canvas;
    }
    const context = this.#masked.clear(region, shift(0, 0));
    context.save();
    context.fillStyle = OPAQUE_GREY;
    if (blurred)
      drawAt(context, blurred.canvas, multiply(shift(-region.x, -region.y), blurred.matrix));
    else context.fillRect(0, 0, region.width, region.height);
    context.globalCompositeOperation = 'destination-in';
    context.drawImage(outline, 0, 0);
    context.restore();
    const glass = {
      outline,
      canvas: context.canvas,
      matrix: invert(toCanvas),
      opaque: blurred?.opaque ?? true,
    };
    this.#last = { key: blurred ? key : '', glass };
    return glass;
  }

  #blurBackdrop(
    target: Target,
    matrix: TMat2D,
    region: Rect,
    isOnRoot: boolean,
  ): Blurred | undefined {
    const [group, { view, frame, root }] = [this.#group, target];
    const blur = (mayCopy: boolean): Blurred => {
      const draw = (context: CanvasRenderingContext2D, needed: Rect): void => {
        const copy = {
          ...target,
          purpose: target.purpose === 'export' ? 'export' : 'copy',
        } as const;
        context.save();
        if (mayCopy && root) copyAndExclude(context, root.canvas);
        if (frame && !(mayCopy && contains(view, needed)))
          withValues(rendering, { on: { context, copy }, pass: undefined }, () =>
            drawBackdrop(context, frame, group, needed, (holder) =>
              this.#drawUnder(holder, context, copy),
            ),
          );
        context.restore();
      };
      const { backdropRadius: radius, quality } = group;
      return this.#blur.render({
        matrix,
        radius,
        quality,
        edge: 'clamp',
        region,
        limit: frame ? undefined : view,
        shadowScale: 1,
        draw,
      });
    };
    try {
      try {
        return blur(isOnRoot);
      } catch (error) {
        // A canvas stays tainted after the picture that tainted it has gone.
        if (!frame || !isOnRoot) throw error;
        return blur(false);
      }
    } catch (error) {
      this.#report(error);
      return undefined;
    }
  }
}

/** Replaces what is on the context by the glass. `matrix` is from the group's units to the context's pixels. */
export function drawGlass(
  context: CanvasRenderingContext2D,
  glass: Glass,
  matrix: TMat2D,
  alpha: number,
): void {
  const place = multiply(matrix, glass.matrix);
  context.save();
  context.globalAlpha = alpha;
  context.shadowColor = 'transparent';
  // The sharp picture would show through a translucent backdrop, so it is taken away first.
  context.globalCompositeOperation = 'destination-out';
  if (!glass.opaque) drawAt(context, glass.outline, place);
  context.globalCompositeOperation = glass.opaque ? 'source-over' : 'lighter';
  drawAt(context, glass.canvas, place);
  context.restore();
}
