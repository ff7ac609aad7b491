// A picture so fine-grained that any blur shows.
import { busy, crop } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';

export const SOURCE = busy(300, 200, { cell: 5 });

/** Whether the pixels around a point differ from the source. */
export const blurredAt = (pixels, x, y) =>
  !sameBytes(crop(pixels, x - 2, y - 2, 5, 5), crop(SOURCE, x - 2, y - 2, 5, 5));

/** Small pictures that all differ, each with its name. */
export const numbered = (count) =>
  Array.from({ length: count }, (_, seed) => [`${seed}.png`, busy(40, 30, { seed })]);
