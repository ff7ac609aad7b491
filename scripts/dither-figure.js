// A dark sky at radius 150, without dither and with it, brightened 24 times.
import { blur } from 'fabric-gaussian-blur/core';
import { asSharp } from '../e2e/support/png.js';
import { paint, pixelAt } from '../src/testing/pictures.js';

const WIDTH = 440;
const HEIGHT = 260;
const GAP = 8;
const GAIN = 24;

export async function drawDitherFigure(file) {
  const sky = paint(WIDTH, HEIGHT, (x, y) =>
    Math.hypot(x - WIDTH, y - HEIGHT) < 280 ? [17, 18, 27, 255] : [10, 13, 22, 255],
  );
  const halves = [false, true].map((dither) => blur(sky, { radius: 150, dither }));
  const both = paint(2 * WIDTH + GAP, HEIGHT, (x, y) => {
    if (x >= WIDTH && x < WIDTH + GAP) return [255, 255, 255, 255];
    const [r, g, b] = pixelAt(halves[Number(x > WIDTH)], x % (WIDTH + GAP), y);
    return [GAIN * (r - 9), GAIN * (g - 11), GAIN * (b - 18), 255];
  });
  await asSharp(both).png({ palette: true }).toFile(file);
}
