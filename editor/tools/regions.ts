import type { Point } from 'fabric';
import { byId, enable, onClick, radios } from '../dom.js';
import type { Region } from '../edit.js';
import { nudged, onTransform, Outline } from './outline.js';
import type { Desk, Tool } from './tool.js';

/** A shorter drag, in screen pixels, is a click. */
const MIN_DRAG = 4;

function regionBetween(a: Point, b: Point): Region {
  const type = radios('shape').find(({ checked }) => checked)?.value as Region['type'];
  const [start, end] = [a.min(b), a.max(b)];
  return {
    type,
    x: start.x,
    y: start.y,
    width: Math.max(1, end.x - start.x),
    height: Math.max(1, end.y - start.y),
    angle: 0,
  };
}

export function regionsTool({ canvas, store, viewport }: Desk): Tool {
  const outlines: Outline[] = [];
  const selected = (): number => outlines.indexOf(canvas.getActiveObject() as Outline);
  const replace = (index: number, region: Region): void =>
    store.change({ regions: store.edit.regions.with(index, region) });

  function select(index: number): void {
    if (index in outlines) canvas.setActiveObject(outlines[index]);
    canvas.requestRenderAll();
  }

  function addOutline(index: number): void {
    const outline = (outlines[index] = new Outline());
    onTransform(outline, () => replace(index, { ...store.edit.regions[index], ...outline.box }));
    canvas.add(outline);
  }

  function sync(): void {
    const regions = store.edit.mode === 'regions' ? store.edit.regions : [];
    canvas.remove(...outlines.splice(regions.length));
    while (outlines.length < regions.length) addOutline(outlines.length);
    regions.forEach((region, index) => outlines[index].show(region.type, region));
    enable('next-region', regions.length > 0);
    canvas.requestRenderAll();
  }

  store.watch(sync);
  // Fabric's transform has ended, so the outline can take its plain size.
  canvas.on('mouse:up', sync);
  canvas.on('after:render', () => enable('delete-region', selected() >= 0));
  onClick('add-region', () => {
    const { width, height } = store.work.picture;
    const half = Math.min(80 / viewport.zoom, width / 4, height / 4);
    store.commit({
      regions: [
        ...store.edit.regions,
        regionBetween(viewport.centre.scalarSubtract(half), viewport.centre.scalarAdd(half)),
      ],
    });
    select(outlines.length - 1);
    byId('stage').focus();
  });
  onClick('next-region', () => {
    select((selected() + 1) % outlines.length);
    byId('stage').focus();
  });
  onClick('delete-region', () => {
    const index = selected();
    canvas.discardActiveObject();
    store.commit({ regions: store.edit.regions.filter((_, other) => other !== index) });
  });

  return {
    press(at) {
      const { regions } = store.edit;
      return (to) => {
        if (store.edit.regions === regions && at.distanceFrom(to) * viewport.zoom < MIN_DRAG)
          return;
        store.change({ regions: [...regions, regionBetween(at, to)] });
        select(regions.length);
      };
    },
    nudge(nudge) {
      const index = selected();
      if (index >= 0) replace(index, nudged(store.edit.regions[index], nudge));
      return index >= 0;
    },
  };
}
