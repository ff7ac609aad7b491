import { Control, Point, util } from 'fabric';
import type { Focus } from 'fabric-gaussian-blur';
import { adjust } from '../model/edits.js';
import type { Stage } from '../view/stage.js';
import { HANDLE_SIZE, withIcon } from './handles.js';
import { nudged, onTransform, Outline } from './outline.js';
import type { Tool } from './tool.js';

const NOT_ON_A_BAND = ['tl', 'tr', 'bl', 'br', 'ml', 'mr'];
/**
 * In screen pixels: how far the falloff's handle stays from the zone's, and how near a thin band
 * can be taken.
 */
const MIN_GAP = HANDLE_SIZE + 6;

export function focusTool({ canvas, store, viewport }: Stage): Tool {
  const outline = new Outline();
  const change = (patch: Partial<Focus>): boolean =>
    store.apply(adjust, { focus: { ...store.current.focus, ...patch } });
  /** How far a point lies below the zone's long axis. */
  const across = (point: Point): number =>
    point.subtract(outline.getCenterPoint()).rotate(util.degreesToRadians(360 - outline.angle)).y;

  const falloff = new Control({
    y: 0.5,
    cursorStyle: 'ns-resize',
    actionHandler(_event, _transform, x, y) {
      change({
        falloff: Math.max(0, Math.round(across(new Point(x, y)) - store.current.focus.height / 2)),
      });
      return true;
    },
  });
  outline.set({ centeredScaling: true, hasBorders: false });
  outline.controls = { ...outline.controls, falloff: withIcon(falloff, 'fade') };
  for (const name of ['mt', 'mb']) withIcon(outline.controls[name], 'upAndDown');
  onTransform(outline, () => change(outline.box));

  function sync(): void {
    const { kind, focus } = store.current;
    if (kind !== 'focus') return void canvas.remove(outline);
    if (!outline.canvas) canvas.add(outline);
    for (const name of NOT_ON_A_BAND) outline.setControlVisible(name, focus.type !== 'band');
    const { x, y } = viewport.toScreen(new Point());
    const { width, height } = store.work.picture;
    outline.within = [x, y, width * viewport.zoom, height * viewport.zoom];
    outline.falloff = focus.falloff;
    outline.show(focus.type, focus);
    falloff.offsetY = Math.max(MIN_GAP, focus.falloff * viewport.zoom - outline.padding);
    outline.setCoords();
    canvas.setActiveObject(outline);
    canvas.requestRenderAll();
  }

  function isOnBand(at: Point): boolean {
    const { type, height } = store.current.focus;
    return type === 'band' && Math.abs(across(at)) <= Math.max(height, MIN_GAP / viewport.zoom) / 2;
  }

  store.watch(sync);
  viewport.watch(sync);
  // The handles stay, also after a click beside them.
  canvas.on('mouse:up', sync);

  return {
    cursorAt: (at) => (isOnBand(at) ? 'move' : 'grab'),
    drag(at) {
      if (!isOnBand(at)) return undefined;
      const { x, y } = store.current.focus;
      return (to) => change({ x: x + to.x - at.x, y: y + to.y - at.y });
    },
    nudge(nudge) {
      change(nudged(store.current.focus, nudge));
      return true;
    },
  };
}
