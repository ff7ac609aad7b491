// A photo and 50 objects in a scene of 1000 × 750, under panes of 400 × 300.
import { Circle, FabricImage, FabricText, Rect } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { frame } from '../../e2e/support/pixels.js';
import { createStage, TOP_LEFT } from '../../e2e/support/scene.js';
import { quantile, timed } from '../method.js';
import { flush } from './contenders.js';
import { photoOf } from './photo.js';

const FRAMES = 60;

function objectAt(n) {
  const props = {
    left: 40 + ((n * 197) % 920),
    top: 40 + ((n * 131) % 670),
    fill: `hsl(${47 * n},70%,50%)`,
  };
  return [
    new Rect({ ...props, width: 70, height: 50 }),
    new Circle({ ...props, radius: 30 }),
    new FabricText('Text', props),
  ][n % 3];
}

const paneAt = (left, top, options, [width, height] = [400, 300]) =>
  new BlurGroup([new Rect({ width, height, rx: 24, fill: '#fff3' })], {
    ...TOP_LEFT,
    left,
    top,
    backdropRadius: 20,
    ...options,
  });

/** The peer: the browser blurs all that is on the canvas. */
class Frosting extends Rect {
  render(context) {
    context.save();
    context.filter = `blur(${20 * context.getTransform().a}px)`;
    context.resetTransform();
    context.drawImage(context.canvas, 0, 0);
    context.restore();
  }
}

/** Frosted at the top, and clear at the bottom. */
const PROGRESSIVE = {
  focus: { type: 'band', x: 0, y: 300, width: 400, height: 1, falloff: 280 },
  backdropSaturation: 1.8,
};

/** For each scene, the median time to draw a frame, and frames a second on screen. */
export async function glass({ size = [1000, 750], only = '' }) {
  const canvas = createStage(...size, { enableRetinaScaling: true });
  const photo = new FabricImage(await photoOf(12), { ...TOP_LEFT, scaleX: 0.275, scaleY: 0.275 });
  canvas.add(photo, ...Array.from({ length: 50 }, (_, n) => objectAt(n)));
  const move = (pane, left) => pane.set({ left }).setCoords();
  const zoomTo = (zoom, n) =>
    canvas.setViewportTransform([
      zoom,
      0,
      0,
      zoom,
      size[0] / 2 + n - 500 * zoom,
      size[1] / 2 - 375 * zoom,
    ]);
  // This pane fills the canvas, and stays there while the scene is panned.
  const cover = () => paneAt(0, 0, {}, size);
  const panUnder = ([pane], n) => {
    canvas.absolutePan({ x: 1.3 * n, y: 0 });
    move(pane, 1.3 * n);
  };
  const ten = () => Array.from({ length: 10 }, (_, n) => paneAt(160 + 25 * n, 150 + 15 * n));
  const scenes = {
    'No pane': [[], () => undefined],
    'Dragging a pane': [[paneAt(150, 200)], ([pane], n) => move(pane, 150 + 4.3 * n)],
    'Dragging a progressive, saturated one': [
      [paneAt(150, 200, PROGRESSIVE)],
      ([pane], n) => move(pane, 150 + 4.3 * n),
    ],
    "Dragging it over the canvas's edge": [[paneAt(0, 200)], ([pane], n) => move(pane, -4.3 * n)],
    'Dragging its radius': [[paneAt(300, 200)], ([pane], n) => pane.set({ backdropRadius: 1 + n })],
    'Panning under a pane that fills the canvas': [[cover()], panUnder],
    '`ctx.filter` over the whole canvas': [
      [new Frosting({ ...TOP_LEFT, width: size[0], height: size[1] })],
      panUnder,
    ],
    'Panning over a pane at a zoom of 2.4': [[paneAt(300, 225)], (_, n) => zoomTo(2.4, 9 * n)],
    'Panning over it at a zoom of 32': [[paneAt(300, 225)], (_, n) => zoomTo(32, 9 * n)],
    'Dragging the lowest of ten': [ten(), ([pane], n) => move(pane, 160 + 2.3 * n)],
  };
  const rows = {};
  for (const [name, [panes, change]] of Object.entries(scenes)) {
    if (!name.match(only)) continue;
    canvas.add(...panes);
    zoomTo(1, 0);
    // The first frame decodes the photo and fills the caches.
    canvas.renderAll();
    flush(canvas.getElement());
    await frame();
    const times = [];
    const all = await timed(async () => {
      for (let n = 0; n < FRAMES; n++, await frame()) {
        change(panes, n);
        times.push(await timed(() => (canvas.renderAll(), flush(canvas.getElement()))));
      }
    });
    rows[name] = { ms: quantile(times, 0.5), rate: (1000 * FRAMES) / all };
    canvas.remove(...panes);
  }
  return rows;
}
