// Rectangles and ellipses: drawing them, and the outlines by which they are moved, sized and turned.
import type { Point } from 'fabric';
import { isBox, type BoxPart } from '../area.js';
import { byId, onClick } from '../dom.js';
import { newBlur, withArea, type Blur } from '../edit.js';
import { nudged, onTransform, Outline } from './outline.js';
import type { Stage, Tool } from './tool.js';

/** A shorter drag, in screen pixels, is a click. */
const MIN_DRAG = 4;

interface Place {
  blur: Blur;
  index: number;
  box: BoxPart;
}

export function boxesTool({ canvas, store, viewport, overlay }: Stage): Tool {
  const outlines: Outline[] = [];
  let places: Place[] = [];
  /** Which of the selected blur's parts has the handles, if not its last box. */
  let chosen: number | undefined;

  function active(): Place | undefined {
    const own = places.filter(({ blur }) => blur.id === store.selected.id);
    return own.find(({ index }) => index === chosen) ?? own.at(-1);
  }

  function replace({ blur, index }: Place, box: BoxPart): void {
    store.put(withArea(blur, blur.area.with(index, box)));
    overlay.tint(true);
  }

  function addOutline(at: number): void {
    const outline = (outlines[at] = new Outline());
    onTransform(outline, () => replace(places[at], { ...places[at].box, ...outline.box }));
    outline.on('mousedown', () => {
      chosen = places[at].index;
      store.select(places[at].blur.id);
    });
    canvas.add(outline);
  }

  function sync(): void {
    const { selected, edit, tool } = store;
    // Any hidden box can be picked on the picture.
    const blurs =
      selected.kind === 'hide' ? edit.blurs.filter(({ kind, on }) => kind === 'hide' && on) : [];
    places = [...blurs.filter((blur) => blur !== selected), selected].flatMap((blur) =>
      blur.area.flatMap((box, index) =>
        isBox(box) && (tool === 'rect' || tool === 'ellipse') ? [{ blur, index, box }] : [],
      ),
    );
    // In the list's order, so that an outline keeps its box while it is dragged.
    places.sort((a, b) => a.blur.id - b.blur.id);
    canvas.remove(...outlines.splice(places.length));
    while (outlines.length < places.length) addOutline(outlines.length);
    places.forEach(({ box }, at) => outlines[at].show(box.type, box));
    const outline = outlines[places.indexOf(active() as Place)];
    if (outline) canvas.setActiveObject(outline);
    else if (outlines.includes(canvas.getActiveObject() as Outline)) canvas.discardActiveObject();
    canvas.requestRenderAll();
  }

  /** Each hidden box is a blur of its own, with a radius for its size. A subject can have many. */
  function targetOfNewBox(): Blur {
    const { selected, work } = store;
    if (selected.kind !== 'hide' || selected.area.length === 0) return { ...selected, on: true };
    const { solid, colour } = selected;
    return { ...newBlur('hide', work.picture, work.edit), solid, colour };
  }

  function draw(blur: Blur, a: Point, b: Point): void {
    const [start, end] = [a.min(b), a.max(b)];
    const [width, height] = [Math.max(1, end.x - start.x), Math.max(1, end.y - start.y)];
    const type = store.tool === 'ellipse' ? 'ellipse' : 'rect';
    chosen = undefined;
    store.put(
      withArea(blur, [...blur.area, { type, x: start.x, y: start.y, width, height, angle: 0 }]),
    );
  }

  store.watch(sync);
  viewport.watch(sync);
  // Fabric's transform has ended, so the outline can take its plain size.
  canvas.on('mouse:up', sync);
  onClick('place', () => {
    const { width, height } = store.work.picture;
    const half = Math.min(80 / viewport.zoom, width / 4, height / 4);
    draw(targetOfNewBox(), viewport.centre.scalarSubtract(half), viewport.centre.scalarAdd(half));
    store.commit();
    byId('stage').focus();
  });
  byId('stage').addEventListener('keydown', (event) => {
    const place = active();
    // The last part goes with its blur, as it does from anywhere else on the page.
    if (!['Delete', 'Backspace'].includes(event.key) || !place || place.blur.area.length < 2)
      return;
    event.stopPropagation();
    store.put(withArea(place.blur, place.blur.area.toSpliced(place.index, 1)));
    store.commit();
  });

  return {
    press(at) {
      let blur: Blur | undefined;
      return (to) => {
        if (!blur && at.distanceFrom(to) * viewport.zoom < MIN_DRAG) return;
        draw((blur ??= targetOfNewBox()), at, to);
        overlay.tint(true);
      };
    },
    nudge(nudge) {
      const place = active();
      if (place) replace(place, nudged(place.box, nudge));
      return !!place;
    },
    end: () => overlay.tint(false),
  };
}
