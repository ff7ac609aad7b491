// Rectangles and ellipses: drawing them, and the handles of the selected one.
import type { Point } from 'fabric';
import type { BoxPart } from '../area.js';
import { byId, onClick } from '../dom.js';
import type { Stage } from '../view/stage.js';
import { nudged, onTransform, Outline } from './outline.js';
import type { Tool } from './tool.js';

export function boxesTool({ canvas, store, viewport, overlay }: Stage): Tool {
  /** The only one, so no other box can be taken by accident. */
  const outline = new Outline();

  function reshape(change: (box: BoxPart) => BoxPart): void {
    store.reshape(change);
    overlay.tint(true);
  }

  function sync(): void {
    const box = store.tool === 'rect' || store.tool === 'ellipse' ? store.selectedBox : undefined;
    if (!box) return void canvas.remove(outline);
    if (!outline.canvas) canvas.add(outline);
    outline.show(box.type, box);
    canvas.setActiveObject(outline);
    canvas.requestRenderAll();
  }

  function draw(a: Point, b: Point): void {
    const [start, end] = [a.min(b), a.max(b)];
    const [width, height] = [Math.max(1, end.x - start.x), Math.max(1, end.y - start.y)];
    const type = store.tool === 'ellipse' ? 'ellipse' : 'rect';
    store.draw({ type, x: start.x, y: start.y, width, height, angle: 0 });
  }

  onTransform(outline, () => reshape((box) => ({ ...box, ...outline.box })));
  store.watch(sync);
  viewport.watch(sync);
  // Fabric's transform has ended, so the outline can take its plain size.
  canvas.on('mouse:up', sync);
  onClick('place', () => {
    const { width, height } = store.work.picture;
    const half = Math.min(80 / viewport.zoom, width / 4, height / 4);
    const before = store.work;
    draw(viewport.centre.scalarSubtract(half), viewport.centre.scalarAdd(half));
    store.commit();
    // It is there to be moved by the keys.
    if (store.work !== before) store.select(store.current);
    byId('stage').focus();
  });

  return {
    drag: (from) => (to) => {
      draw(from, to);
      overlay.tint(true);
    },
    nudge(nudge) {
      if (store.selectedBox) reshape((box) => nudged(box, nudge));
      return !!store.selectedBox;
    },
    end: () => overlay.tint(false),
  };
}
