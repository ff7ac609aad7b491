// A scene with one of everything, for screenshots. `window.show(row)` draws one row of it.
import { BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { busy, disc } from '../../src/testing/pictures.js';
import { canvasOf } from './pixels.js';
import { createStage, TOP_LEFT } from './scene.js';

const blocks = busy(120, 120, { cell: 20 });
const ball = disc(120, [255, 210, 60, 255], [0, 0, 0, 0]);

const ROWS = {
  radii: [0.5, 3, 12, [14, 0]].map((radius) => [blocks, { radius }]),
  edges: ['clamp', 'mirror', 'wrap', 'transparent'].map((edge) => [blocks, { radius: 10, edge }]),
  alpha: [
    [ball, { radius: 8 }],
    [ball, { radius: 8, linearLight: true }],
    [busy(120, 120, { cell: 20, alpha: true }), { radius: 4 }],
    [blocks, { radius: 6, expand: true }],
  ],
  selective: [
    [
      blocks,
      {
        radius: 8,
        mask: { shapes: [{ type: 'ellipse', x: 20, y: 35, width: 80, height: 50, angle: 30 }] },
      },
    ],
    [
      blocks,
      {
        radius: 8,
        mask: {
          shapes: [
            {
              type: 'stroke',
              points: [
                [15, 15],
                [60, 100],
                [105, 15],
              ],
              width: 24,
              feather: 8,
            },
          ],
          invert: true,
        },
      },
    ],
    [
      blocks,
      { radius: 8, focus: { type: 'band', x: 0, y: 50, width: 120, height: 20, falloff: 50 } },
    ],
    [
      blocks,
      { radius: 8, focus: { type: 'ellipse', x: 40, y: 40, width: 40, height: 40, falloff: 40 } },
    ],
  ],
};

window.show = (row) => {
  const canvas = createStage(640, 160, { backgroundColor: '#5b7c99' });
  for (const [index, [pixels, settings]] of ROWS[row].entries()) {
    const filters = [new GaussianBlur({ ...settings, quality: 'precise' })];
    canvas.add(
      new BlurImage(canvasOf(pixels), { ...TOP_LEFT, left: 20 + 160 * index, top: 20, filters }),
    );
  }
  return whenSettled(canvas);
};
