// Puts glass in the place of what lies behind it. Fabric only ever draws over things, so through
// a translucent glass or group the sharp picture would show.
import { iMatrix, type FabricObject, type TMat2D } from 'fabric';
import { blends, isolates, someInside } from '../fabric/backdrop.js';
import { drawAt } from '../fabric/canvases.js';
import { invert, matrixOf, compose } from '../fabric/matrices.js';
import { applyClipPath } from '../fabric/outline.js';
import { appliedFor } from '../fabric/frame.js';
import { drawShadowOf, layerLike } from '../fabric/scratch.js';
import { branches, panesIn } from '../fabric/tree.js';
import { withValues } from '../fabric/wrap.js';
import type { Glass } from './pane.js';

/** A translucent group that has no cache, and what was on its context before it. */
interface Fade {
  context: CanvasRenderingContext2D;
  before: HTMLCanvasElement;
  opacity: number;
}

/**
 * Panes are drawn as their glass, as an opaque shape, or as a hole. `fades` has the innermost
 * first.
 */
const state = { mode: 'glass' as 'glass' | 'shape' | 'hole', fades: [] as Fade[] };

const fadesOn = (context: CanvasRenderingContext2D): Fade[] =>
  state.fades.filter((fade) => fade.context === context);

/** A backdrop shows earlier panes as their glass, whatever is being drawn meanwhile. */
export const withGlass = <T>(draw: () => T): T => withValues(state, { mode: 'glass' }, draw);

export const isFaded = (context: CanvasRenderingContext2D): boolean => fadesOn(context).length > 0;

/**
 * Replaces what is within `outline` by `picture`, and fades that as a whole with the groups around
 * it.
 */
function replace(
  context: CanvasRenderingContext2D,
  outline: HTMLCanvasElement,
  picture: HTMLCanvasElement | undefined,
  place: TMat2D,
  opacity = 1,
): void {
  const fades = fadesOn(context);
  context.save();
  context.shadowColor = 'transparent';
  context.globalAlpha = Math.min(
    1,
    fades.reduce((alpha, fade) => alpha / fade.opacity, opacity * context.globalAlpha),
  );
  drawAt(context, outline, place, 'destination-out');
  for (const fade of fades) {
    const share = context.globalAlpha;
    const layer = layerLike(context);
    drawAt(layer, outline, place);
    drawAt(layer, fade.before, iMatrix, 'source-in');
    context.globalAlpha = share * (1 - fade.opacity);
    drawAt(context, layer.canvas, iMatrix, 'lighter');
    context.globalAlpha = share * fade.opacity;
  }
  if (picture) drawAt(context, picture, place, 'lighter');
  context.restore();
}

/**
 * Draws a pane's glass in the place of its backdrop. `matrix` is from the pane's units to the
 * context's pixels.
 */
export function drawGlass(
  context: CanvasRenderingContext2D,
  glass: Glass,
  matrix: TMat2D,
  opacity: number,
): void {
  const place = compose(matrix, glass.matrix);
  const { mode } = state;
  const picture = { glass: glass.canvas, shape: glass.outline, hole: undefined }[mode];
  const covers = picture && (glass.opaque || mode === 'shape') && !isFaded(context);
  if (!covers) return replace(context, glass.outline, picture, place, opacity);
  const plain = { globalAlpha: opacity * context.globalAlpha, shadowColor: 'transparent' };
  withValues(context, plain, () => drawAt(context, picture, place, 'source-over'));
}

/**
 * Draws a pane's glass as the groups up to `holder` clip and fade it. The context's units are the
 * scene's.
 */
export function drawGlassThrough(
  context: CanvasRenderingContext2D,
  glass: Glass,
  pane: FabricObject,
  holder: FabricObject,
): void {
  const groups: FabricObject[] = [];
  for (
    let each = pane.parent;
    each;
    each = branches.get(each) === branches.get(holder) ? undefined : each.parent
  )
    groups.push(each);
  const placeOf = (object: FabricObject): TMat2D =>
    compose(matrixOf(context), object.calcTransformMatrix());
  const [outline, canvas] = [glass.outline, glass.canvas].map((part) => {
    const layer = layerLike(context);
    drawAt(layer, part, compose(placeOf(pane), glass.matrix));
    for (const group of groups) {
      layer.setTransform(...placeOf(group));
      applyClipPath(layer, group);
    }
    return layer.canvas;
  });
  const opacity = groups.reduce((product, group) => product * group.opacity, pane.opacity);
  drawGlass(context, { outline, canvas, matrix: iMatrix, opaque: glass.opaque }, iMatrix, opacity);
}

function drawShadow(
  context: CanvasRenderingContext2D,
  picture: HTMLCanvasElement,
  holder: FabricObject,
): void {
  context.save();
  holder._setShadow(context);
  context.resetTransform();
  context.globalCompositeOperation = 'source-over';
  drawShadowOf(context, picture.width, () => context.drawImage(picture, 0, 0));
  context.restore();
}

/** Renders a group that holds panes, so that all but their glass is as it would be without them. */
export function renderHolder(
  holder: FabricObject,
  context: CanvasRenderingContext2D,
  render: (context: CanvasRenderingContext2D) => void,
  glassOf: (pane: FabricObject) => Glass | undefined,
): void {
  const { clipPath, opacity } = holder;
  const inMode = (mode: typeof state.mode, on: CanvasRenderingContext2D): HTMLCanvasElement => {
    // What lies behind a pane changes without notice, so no cache outlasts a render.
    holder.dirty = true;
    withValues(state, { mode }, () => render(on));
    return on.canvas;
  };
  const needsLayer = (each: FabricObject): boolean =>
    each.opacity < 1 || !!each.shadow || blends(each);
  // A plain group looks the same without a cache, and its glass is then not resampled.
  const isPlain = !clipPath && !needsLayer(holder) && !someInside(holder, needsLayer);
  withValues(holder, isPlain ? { objectCaching: false } : {}, () => {
    if (!isolates(holder)) {
      const before = opacity < 1 && layerLike(context);
      if (before) drawAt(before, context.canvas, iMatrix);
      const own = before ? [{ context, before: before.canvas, opacity }] : [];
      return withValues(state, { fades: [...own, ...state.fades] }, () =>
        inMode(state.mode, context),
      );
    }
    const panes = [...(branches.get(holder) ?? [])].flatMap(panesIn);
    if (blends(holder)) {
      // Blended with the sharp backdrop, glass would show it. So it goes on first, and the rest
      // blends with it.
      context.save();
      context.transform(...invert(appliedFor(holder)));
      for (const pane of panes) {
        const glass = glassOf(pane);
        if (glass) drawGlassThrough(context, glass, pane, holder);
      }
      context.restore();
      return inMode('hole', context);
    }
    const isOpaque =
      state.mode === 'shape' ||
      (state.mode === 'glass' && panes.every((pane) => glassOf(pane)?.opaque !== false));
    if (isOpaque && !isFaded(context)) return inMode(state.mode, context);
    const [outline, picture] = withValues(holder, { shadow: null }, () =>
      (['shape', state.mode] as const).map((mode) => inMode(mode, layerLike(context))),
    );
    if (holder.shadow) drawShadow(context, picture, holder);
    return replace(context, outline, picture, iMatrix);
  });
}
