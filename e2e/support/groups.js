// Scenes for BlurGroup, and what they should look like by direct convolution.
import { assert } from 'chai';
import { FabricImage, Group, Rect, StaticCanvas } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { busy } from '../../src/testing/pictures.js';
import { BOUNDS, premultiplied, referenceBlur } from '../../src/testing/reference.js';
import { canvasOf, loadImg, read } from './pixels.js';
import { createStage, TOP_LEFT } from './scene.js';

export const WIDTH = 200;
export const HEIGHT = 160;
export const CENTRED = { originX: 'center', originY: 'center' };

export const box = (left, top, width, height, more) =>
  new Rect({ ...TOP_LEFT, left, top, width, height, strokeWidth: 0, ...more });

/** It reaches well beyond the canvas. */
export const photo = (Kind = FabricImage) =>
  new Kind(canvasOf(busy(520, 480, { cell: 17 })), { ...TOP_LEFT, left: -160, top: -160 });

/** Objects as Fabric alone draws them, with a margin around the canvas. */
export function sharp(objects, { margin = 0, zoom = 1, inMemory = false, ...options } = {}) {
  const [width, height] = [WIDTH, HEIGHT].map((side) => side + 2 * margin);
  const viewportTransform = [zoom, 0, 0, zoom, margin, margin];
  // A group draws on canvases in memory, where WebKit rasterises slanted lines in another way.
  const element = document.createElement('canvas');
  element.getContext('2d', { willReadFrequently: inMemory });
  const canvas = new StaticCanvas(element, {
    width,
    height,
    viewportTransform,
    enableRetinaScaling: false,
    ...options,
  });
  canvas.add(...objects);
  canvas.renderAll();
  return read(canvas.getElement());
}

/** The exact blur of such a picture, premultiplied, without its margin. */
export function exactBlur(pixels, radius) {
  const margin = (pixels.width - WIDTH) / 2;
  const all = radius ? referenceBlur(pixels, { radius }) : premultiplied(pixels);
  return new Float64Array(WIDTH * HEIGHT * 4).map((_, at) => {
    const x = (at >> 2) % WIDTH;
    const y = Math.floor(at / 4 / WIDTH);
    return all[((y + margin) * pixels.width + x + margin) * 4 + (at & 3)];
  });
}

/** `inside` within the outline's alpha, and `outside` elsewhere. */
export const within = (outline, inside, outside, opacity = 1) =>
  inside.map(
    (value, at) => outside[at] + ((value - outside[at]) * opacity * outline.data[at | 3]) / 255,
  );

export function assertLevels(pixels, exact, levels, what = '') {
  const errors = premultiplied(pixels).map((value, at) => Math.abs(value - exact[at]));
  const worst = errors.reduce((most, error, at) => (error > errors[most] ? at : most), 0);
  assert.isBelow(
    errors[worst],
    levels,
    `${what} at ${(worst >> 2) % WIDTH}, ${Math.floor(worst / 4 / WIDTH)}`,
  );
}

/** The outline's alpha and the glass are each rounded on a canvas. */
export const LEVELS = BOUNDS.fast + 2;
export const MARGIN = { margin: 60 };

export const shape = (more) => box(50, 40, 100, 80, { objectCaching: false, ...more });
export const pane = (props) =>
  new BlurGroup([shape({ fill: 'transparent' })], { backdropRadius: 8 }).set(props);
export const outlineOf = (props, options) =>
  sharp([new Group([shape()], { objectCaching: false }).set(props)], options);

export function stageOf(objects, options) {
  const canvas = createStage(WIDTH, HEIGHT, options);
  canvas.add(...objects);
  return canvas;
}

/** `behind` makes the objects under the glass. */
export function exactGlass(behind, outline, radius = 8, options = {}, opacity = 1) {
  const scene = sharp(behind(), { ...MARGIN, ...options });
  return within(outline, exactBlur(scene, radius), exactBlur(scene, 0), opacity);
}

export const onPhoto = () => [photo()];

/** An SVG as the browser draws it. */
export const drawnSvg = async (svg) =>
  read(await loadImg(URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' }))));
