// The tools that trace a line: brush, eraser and lasso.
import { Point } from 'fabric';
import { draw, erase } from '../model/edits.js';
import type { Part, Polyline, Stroke } from '../model/area.js';
import { clamp } from '../model/geometry.js';
import { isOnFlatGround, meantByStroke } from '../model/text.js';
import { byId } from '../page/dom.js';
import type { Picture } from '../model/work.js';
import { lengthControl } from '../page/length-control.js';
import type { Stage } from '../view/stage.js';
import type { Tool } from './tool.js';

/** Points nearer than this share of the brush, or these screen pixels, add nothing that shows. */
const SPACING = { share: 1 / 12, pixels: 4 };
/**
 * The size of the lasso's cursor. A lasso has no width, but the keyboard's user needs to see where
 * it is.
 */
const LASSO_RING = 8;

export function brushTool({ store, viewport, overlay, original }: Stage): Tool {
  const ring = byId('ring');
  let width = 1;
  let sizedFor: Picture | undefined;
  let place: Point | undefined;
  /** The brush's stroke in progress. */
  let stroke: Stroke | undefined;
  let keyLine: ((to: Point) => void) | undefined;
  /**
   * A lasso joins the area only at the end, or the subject would blur while it is being outlined.
   */
  let lasso: Extract<Part, { type: 'polygon' }> | undefined;

  function hover(at: Point | undefined): void {
    place = at;
    ring.hidden = !at;
    overlay.tint(!!at || !!lasso, lasso);
    if (!at) return;
    const { x, y } = viewport.toScreen(at);
    const side = `${store.tool === 'lasso' ? LASSO_RING : width * viewport.zoom}px`;
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px`, width: side, height: side });
  }

  function drag(at: Point): (to: Point) => void {
    const { tool } = store;
    let points: Polyline = [];
    const extend = (to: Point): void => {
      const last = points.at(-1);
      const spacing = Math.min(SPACING.share * width, SPACING.pixels / viewport.zoom);
      if (last && to.distanceFrom(new Point(...last)) < spacing) return;
      points = [...points, [Math.round(10 * to.x) / 10, Math.round(10 * to.y) / 10]];
      if (tool === 'lasso') lasso = { type: 'polygon', points };
      else if (tool === 'eraser') store.apply(erase, { type: 'stroke', points, width });
      else store.apply(draw, (stroke = { type: 'stroke', points, width }));
      hover(to);
    };
    extend(at);
    return extend;
  }

  const showWidth = lengthControl('brush', {
    min: 1,
    max: 2000,
    knee: 20,
    onChange: (value) => showWidth((width = value)),
  });
  viewport.watch(() => place && hover(place));
  store.watch(() => {
    const { picture } = store.work;
    if (picture !== sizedFor)
      showWidth((width = Math.ceil(Math.min(picture.width, picture.height) / 10)));
    sizedFor = picture;
    if (place && !['brush', 'eraser', 'lasso'].includes(store.tool)) hover(undefined);
  });

  return {
    drag,
    click: drag,
    hover,
    nudge({ step, shift }) {
      const { picture } = store.work;
      const from = place ?? viewport.centre;
      const to = new Point(
        clamp(from.x + step.x, 0, picture.width),
        clamp(from.y + step.y, 0, picture.height),
      );
      if (shift) (keyLine ??= drag(from))(to);
      hover(to);
      return true;
    },
    end(counts) {
      if (counts && lasso && lasso.points.length > 2) store.apply(draw, lasso);
      if (counts && stroke && store.current.kind === 'hide') {
        const part = meantByStroke(stroke, viewport.zoom, original());
        store.apply(draw, part, isOnFlatGround(part, original()));
      }
      lasso = stroke = keyLine = undefined;
      hover(place);
    },
  };
}
