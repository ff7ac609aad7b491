// Rectangles and ellipses: drawing them, and the handles of the selected one.
import type { Point } from 'fabric';
import { draw, put, reshape } from '../model/edits.js';
import { select } from '../model/selection.js';
import { selectedBox } from '../model/state.js';
import { commit } from '../model/steps.js';
import { isOnFlatGround, meantBy } from '../model/text.js';
import type { BoxPart } from '../model/area.js';
import type { Picture } from '../model/work.js';
import { byId, onClick } from '../page/dom.js';
import type { Stage } from '../view/stage.js';
import { nudged, onTransform, Outline } from './outline.js';
import type { Tool } from './tool.js';

export function boxesTool({ canvas, store, viewport, overlay, original }: Stage): Tool {
  /** Only the selected box has handles, so no other box can be taken by accident. */
  const outline = new Outline();
  /** The box that is being drawn. */
  let drawn: BoxPart | undefined;
  /** The hide that the button has put in the middle, from where it is still to be moved. */
  let placed: { picture: Picture; id: number } | undefined;

  function reshapeBox(change: (box: BoxPart) => BoxPart): void {
    store.apply(reshape, change);
    overlay.tint(true);
  }

  function sync(): void {
    const box =
      store.tool === 'rect' || store.tool === 'ellipse' ? selectedBox(store.state) : undefined;
    if (!box) return void canvas.remove(outline);
    if (!outline.canvas) canvas.add(outline);
    outline.show(box.type, box);
    canvas.setActiveObject(outline);
    canvas.requestRenderAll();
  }

  function drawBox(a: Point, b: Point): void {
    const start = a.min(b);
    const end = a.max(b);
    const width = Math.max(1, end.x - start.x);
    const height = Math.max(1, end.y - start.y);
    const type = store.tool === 'ellipse' ? 'ellipse' : 'rect';
    drawn = { type, x: start.x, y: start.y, width, height, angle: 0 };
    store.apply(draw, drawn);
  }

  /** A new hide is fitted to what lies under it only at the end, or it would flicker. */
  function end(counts: boolean): void {
    if (counts && drawn && store.current.kind === 'hide') {
      const box = meantBy(drawn, viewport.zoom, original());
      store.apply(draw, box, isOnFlatGround(box, original()));
    }
    const { current, state } = store;
    const moved = selectedBox(state);
    const isPlaced = placed?.picture === state.work.picture && placed.id === current.id;
    if (
      counts &&
      moved &&
      isPlaced &&
      current.kind === 'hide' &&
      !state.paint &&
      !store.isCommitted
    )
      store.apply(put, [{ ...current, solid: isOnFlatGround(moved, original()) }]);
    drawn = undefined;
    overlay.tint(false);
  }

  onTransform(outline, () => reshapeBox((box) => ({ ...box, ...outline.box })));
  store.watch(sync);
  viewport.watch(sync);
  // Fabric's transform has ended, so the outline can take its plain size.
  canvas.on('mouse:up', sync);
  onClick('place', () => {
    const { width, height } = store.work.picture;
    const half = Math.min(80 / viewport.zoom, width / 4, height / 4);
    const before = store.work;
    drawBox(viewport.centre.scalarSubtract(half), viewport.centre.scalarAdd(half));
    end(true);
    store.apply(commit);
    // The new box is selected, so that the keys can move it.
    if (store.work !== before) store.apply(select, store.current);
    placed = { picture: before.picture, id: store.current.id };
    byId('stage').focus();
  });

  return {
    drag: (from) => (to) => {
      drawBox(from, to);
      overlay.tint(true);
    },
    nudge(nudge) {
      if (selectedBox(store.state)) reshapeBox((box) => nudged(box, nudge));
      return !!selectedBox(store.state);
    },
    end,
  };
}
