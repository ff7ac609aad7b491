import { checkInteger, checkObject, mustBe } from './check.js';
import { bottom, intersect, isEmpty, pixelCount, sameSize, type Rect, type Size } from './rect.js';
import type { Pixels } from './types.js';

/** The limits of a Chromium canvas, the most generous of the browsers'. */
const MAX_SIDE = 65_535;
const MAX_PIXELS = 268_435_456;

/** Pixels that lie at a place in a larger picture. */
export interface Patch extends Pixels, Rect {}

export function placed({ data, width, height }: Pixels, x = 0, y = 0): Patch {
  return { data, width, height, x, y };
}

export function createPixels({ width, height }: Size): Pixels {
  return { data: new Uint8ClampedArray(width * height * 4), width, height };
}

/** The index of the first byte of the picture's pixel (x, y). */
export const byteAt = (patch: Rect, x: number, y: number): number =>
  ((y - patch.y) * patch.width + x - patch.x) * 4;

/** A view of some whole rows. */
export function rowsOf(patch: Patch, y: number, height: number): Patch {
  const start = byteAt(patch, patch.x, y);
  const data = patch.data.subarray(start, start + height * patch.width * 4);
  return { ...patch, y, height, data };
}

/** Copies the part of `within` that both patches cover. */
export function copyPatch(from: Patch, to: Patch, within: Rect = to): void {
  const part = intersect(intersect(from, to), within);
  if (isEmpty(part)) return;
  const rowsAtOnce = part.width === from.width && part.width === to.width ? part.height : 1;
  const { buffer, byteOffset } = from.data;
  const length = rowsAtOnce * part.width * 4;
  for (let y = part.y; y < bottom(part); y += rowsAtOnce) {
    // A constructor is quicker than `subarray`, which looks its class up first.
    const bytes = new Uint8ClampedArray(buffer, byteOffset + byteAt(from, part.x, y), length);
    to.data.set(bytes, byteAt(to, part.x, y));
  }
}

export const asBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function shareMemory({ data: a }: Pixels, { data: b }: Pixels): boolean {
  return (
    a.buffer === b.buffer &&
    a.byteOffset < b.byteOffset + b.length &&
    b.byteOffset < a.byteOffset + a.length
  );
}

export function checkSize(name: string, size: Size): void {
  checkInteger(`${name}.width`, size.width, 1, MAX_SIDE);
  checkInteger(`${name}.height`, size.height, 1, MAX_SIDE);
  if (pixelCount(size) > MAX_PIXELS) {
    throw new RangeError(
      `${name} must have at most ${MAX_PIXELS} pixels, got ${size.width} × ${size.height} = ${pixelCount(size)}`,
    );
  }
}

export function checkPixels(name: string, pixels: Pixels): void {
  checkObject(name, pixels);
  checkSize(name, pixels);
  const { data, width, height } = pixels;
  // The type is told by its tag, because `instanceof` fails for arrays from an iframe or from
  // jsdom.
  if (!/Uint8(Clamped)?Array/.test(Object.prototype.toString.call(data))) {
    throw new TypeError(mustBe(`${name}.data`, 'a Uint8ClampedArray or Uint8Array', data));
  }
  const needed = `${width * height * 4} bytes (${width} × ${height} × 4)`;
  if (data.buffer.byteLength === 0) {
    throw new TypeError(`${name}.data must be ${needed}, got 0: its buffer is empty or detached`);
  }
  if (data.length !== width * height * 4) {
    throw new RangeError(mustBe(`${name}.data`, needed, data.length));
  }
}

export function checkTarget(target: Pixels | undefined, source: Size): void {
  if (target === undefined) return;
  checkPixels('target', target);
  if (!sameSize(target, source)) {
    throw new RangeError(
      `target must be ${source.width} × ${source.height} like the source, got ${target.width} × ${target.height}`,
    );
  }
}
