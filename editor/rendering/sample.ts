// The picture that the editor starts with: a harbour at dusk, with small lights that blur well.
import { encode } from '../files/writing.js';

const WIDTH = 2400;
const HEIGHT = 1600;
const SHORE = 1020;
const SUN = { x: 1560, y: 650 };

type SampleContext = CanvasRenderingContext2D;

/** Returns a function that gives the same numbers from 0 to 1 on every start. */
function seededRandom(): () => number {
  let state = 11;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function withStops(gradient: CanvasGradient, colours: string[]): CanvasGradient {
  colours.forEach((colour, index) => gradient.addColorStop(index / (colours.length - 1), colour));
  return gradient;
}

const downwards = (
  context: SampleContext,
  top: number,
  bottom: number,
  colours: string[],
): CanvasGradient => withStops(context.createLinearGradient(0, top, 0, bottom), colours);

function box(
  context: SampleContext,
  fill: string | CanvasGradient,
  ...place: [number, number, number, number]
): void {
  context.fillStyle = fill;
  context.fillRect(...place);
}

function shape(context: SampleContext, fill: string | CanvasGradient, path: string): void {
  context.fillStyle = fill;
  context.fill(new Path2D(path));
}

function disc(
  context: SampleContext,
  fill: string | CanvasGradient,
  x: number,
  y: number,
  radius: number,
): void {
  shape(context, fill, `M${x - radius} ${y}a1 1 0 0 0 ${2 * radius} 0a1 1 0 0 0 ${-2 * radius} 0`);
}

function paintLight(
  context: SampleContext,
  colour: string,
  x: number,
  y: number,
  radius: number,
): void {
  const halo = context.createRadialGradient(x, y, radius, x, y, 5 * radius);
  disc(
    context,
    withStops(halo, [`${colour}66`, `${colour}22`, `${colour}08`, `${colour}00`]),
    x,
    y,
    5 * radius,
  );
  disc(context, colour, x, y, radius);
}

function sky(context: SampleContext, random: () => number): void {
  box(
    context,
    downwards(context, 0, SHORE, ['#171a47', '#41307a', '#a8497f', '#f78a63', '#ffd08a']),
    0,
    0,
    WIDTH,
    SHORE,
  );
  for (let n = 0; n < 160; n++)
    disc(context, '#ffffffa0', random() * WIDTH, random() ** 2 * 420, 1 + 2 * random());
  paintLight(context, '#fff0c4', SUN.x, SUN.y, 120);
}

function hills(context: SampleContext, random: () => number): void {
  const ranges = [
    ['#b05a86', '#ee9179'],
    ['#74407c', '#b9617f'],
    ['#402c63', '#6b3d72'],
  ];
  ranges.forEach((colours, rank) => {
    const top = 700 + 90 * rank;
    const phase = 9 * random();
    const ridge = Array.from({ length: WIDTH / 8 + 1 }, (_, n) => {
      const waves = [1, 2.3, 5.1, 11.7, 27].reduce(
        (sum, pace) => sum + Math.sin((n * pace) / 34 + phase * pace) / pace ** 1.15,
        0,
      );
      return `${8 * n} ${top + 48 * waves - 170 * Math.min(1, ((8 * n - SUN.x) / 1100) ** 2) + 50}`;
    });
    shape(
      context,
      downwards(context, top - 200, SHORE, colours),
      `M0 ${SHORE}L${ridge.join(' ')}V${SHORE}`,
    );
  });
}

function town(context: SampleContext, random: () => number): void {
  for (const [wall, tallest] of [
    ['#2e2154', 300],
    ['#1b1740', 170],
  ] as const) {
    for (let x = -20; x < 1230;) {
      const width = 22 * (2 + Math.floor(3 * random())) + 12;
      const top =
        SHORE - 60 - tallest * (0.35 + 0.65 * random()) * Math.sin(Math.PI * (0.2 + x / 1600));
      shape(
        context,
        wall,
        `M${x} ${SHORE}V${top}l${width / 2} ${-0.7 * width * random()}L${x + width} ${top}V${SHORE}`,
      );
      for (let y = top + 14; y < SHORE - 26; y += 30) {
        for (let across = x + 12; across < x + width - 12; across += 22) {
          if (random() < 0.5)
            box(context, random() < 0.7 ? '#ffd27a' : '#fff3d6', across, y, 10, 15);
        }
      }
      x += width + 10 * random();
    }
  }
}

function water(context: SampleContext, random: () => number): void {
  const land = Object.assign(document.createElement('canvas'), { width: WIDTH, height: SHORE });
  land.getContext('2d')?.drawImage(context.canvas, 0, 0);
  box(context, '#33275f', 0, SHORE, WIDTH, HEIGHT);
  for (let depth = 0; SHORE + depth < HEIGHT; depth += 4) {
    const sway = (random() - 0.5) * (8 + depth / 5);
    context.drawImage(
      land,
      0,
      SHORE - 6 - 1.3 * depth,
      WIDTH,
      5,
      sway - 70,
      SHORE + depth,
      WIDTH + 140,
      4,
    );
  }
  context.globalCompositeOperation = 'multiply';
  box(
    context,
    downwards(context, SHORE, HEIGHT, ['#d8bfe0', '#e6a3a0', '#77589a']),
    0,
    SHORE,
    WIDTH,
    HEIGHT,
  );
  context.globalCompositeOperation = 'source-over';
  for (let n = 0; n < 170; n++) {
    const depth = random() ** 1.4 * 520;
    const length = 14 + 80 * random();
    box(
      context,
      '#ffdca070',
      SUN.x + (random() - random()) * (110 + depth / 2) - length / 2,
      SHORE + 8 + depth,
      length,
      3,
    );
  }
}

function boat(context: SampleContext, x: number, y: number, scale: number): void {
  context.setTransform(scale, 0, 0, scale, x, y);
  shape(context, '#0d0f2e50', 'M-105 34H100L60 62H-80Z');
  shape(context, '#14112f', 'M-125 0H135Q115 30 85 36H-100ZM-3 0V-305H3V0Z');
  shape(context, '#fff0dc', 'M-10 -16V-290Q-85 -170 -118 -16Z');
  shape(context, '#ff7a59', 'M10 -16V-250Q100 -130 120 -16Z');
  paintLight(context, '#fff3d6', 0, -308, 5);
  context.resetTransform();
}

function lanterns(context: SampleContext): void {
  const colours = ['#ffd27a', '#ff8f7a', '#8fe3d9', '#fff3d6'];
  const heightAt = (x: number): number => 40 + x / 30 + 190 * Math.sin((Math.PI * x) / WIDTH);
  const wire = Array.from({ length: 61 }, (_, n) => `${40 * n} ${heightAt(40 * n)}`);
  Object.assign(context, { strokeStyle: '#0d0f2e', lineWidth: 5 }).stroke(
    new Path2D(`M${wire.join(' ')}`),
  );
  for (let n = 0; n < 16; n++) {
    const x = 75 + 150 * n;
    paintLight(context, colours[n % colours.length], x, heightAt(x) + 36, 17);
    box(context, '#0d0f2e', x - 7, heightAt(x), 14, 22);
  }
}

export function drawSample(): Promise<Blob> {
  return encode(
    { width: WIDTH, height: HEIGHT },
    'image/jpeg',
    (context) => {
      const random = seededRandom();
      for (const part of [sky, hills, town, water]) part(context, random);
      boat(context, 1990, 1090, 0.45);
      boat(context, 1180, 1230, 1.05);
      lanterns(context);
    },
    0.92,
  );
}
