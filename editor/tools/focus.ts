import { Control, Point, util } from 'fabric';
import { nudged, onTransform, Outline } from './outline.js';
import type { Desk, Tool } from './tool.js';

const NOT_ON_A_BAND = ['tl', 'tr', 'bl', 'br', 'ml', 'mr'];
/** The falloff's handle stays this many screen pixels from the zone's own. */
const MIN_GAP = 20;

export function focusTool({ canvas, store, viewport }: Desk): Tool {
  const outline = new Outline();
  outline.set({ centeredScaling: true, hasBorders: false });
  const falloff = new Control({
    y: 0.5,
    cursorStyle: 'ns-resize',
    actionHandler(_event, _transform, x, y) {
      const { focus } = store.edit;
      const local = new Point(x, y)
        .subtract(outline.getCenterPoint())
        .rotate(util.degreesToRadians(360 - outline.angle));
      store.change({
        focus: { ...focus, falloff: Math.max(0, Math.round(local.y - focus.height / 2)) },
      });
      return true;
    },
  });
  outline.controls = { ...outline.controls, falloff };
  onTransform(outline, () => store.change({ focus: { ...store.edit.focus, ...outline.box } }));

  function sync(): void {
    const { mode, focus } = store.edit;
    if (mode !== 'focus') return void canvas.remove(outline);
    if (!outline.canvas) canvas.add(outline);
    for (const name of NOT_ON_A_BAND) outline.setControlVisible(name, focus.type !== 'band');
    const [{ x, y }, { width, height }] = [viewport.toScreen(new Point()), store.work.picture];
    outline.within = [x, y, width * viewport.zoom, height * viewport.zoom];
    outline.falloff = focus.falloff;
    falloff.offsetY = Math.max(MIN_GAP, focus.falloff * viewport.zoom);
    outline.show(focus.type, focus);
    canvas.setActiveObject(outline);
    canvas.requestRenderAll();
  }

  store.watch(sync);
  viewport.watch(sync);
  // The handles stay, also after a click beside them.
  canvas.on('mouse:up', sync);

  return {
    nudge(nudge) {
      store.change({ focus: nudged(store.edit.focus, nudge) });
      return true;
    },
  };
}
