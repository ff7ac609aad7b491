// Test pictures from integer arithmetic, so every engine draws the same ones.

/** A seeded generator of numbers from 0 up to 1. */
export function random(seed) {
  let state = (Math.imul(seed, 2654435761) ^ 0x5bd1e995) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function paint(width, height, colourAt) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const colour = colourAt(x, y);
      for (let channel = 0; channel < 4; channel++) data[at + channel] = colour[channel];
    }
  }
  return { data, width, height };
}

export const flat = (width, height, colour) => paint(width, height, () => colour);

/** Hard-edged blocks with fine noise: detail at every scale. */
export function busy(width, height, { seed = 1, alpha = false, cell = 13 } = {}) {
  const next = random(seed);
  const level = () => (next() < 0.6 ? 255 * Math.round(next()) : Math.floor(next() * 256));
  const palette = Array.from({ length: 251 }, () => [
    level(),
    level(),
    level(),
    alpha ? level() : 255,
  ]);
  return paint(width, height, (x, y) => {
    const colour = palette[(Math.floor(x / cell) * 7 + Math.floor(y / cell) ** 2 * 31) % 251];
    return [colour[0], colour[1] ^ Math.floor(next() * 32), colour[2], colour[3]];
  });
}

export function disc(size, inside, outside) {
  const centre = (size - 1) / 2;
  return paint(size, size, (x, y) =>
    (x - centre) ** 2 + (y - centre) ** 2 < (size / 4) ** 2 ? inside : outside,
  );
}

export const pixelAt = ({ data, width }, x, y) => [
  ...data.subarray((y * width + x) * 4, (y * width + x + 1) * 4),
];

export const crop = (pixels, left, top, width, height) =>
  paint(width, height, (x, y) => pixelAt(pixels, left + x, top + y));

export function pad(pixels, margin) {
  const inside = (n, length) => n >= margin && n < margin + length;
  return paint(pixels.width + 2 * margin, pixels.height + 2 * margin, (x, y) =>
    inside(x, pixels.width) && inside(y, pixels.height)
      ? pixelAt(pixels, x - margin, y - margin)
      : [0, 0, 0, 0],
  );
}
