import type { Dimensions } from '../model/geometry.js';

/** The editor holds a picture about four times over: 2.4 GB at this size. */
const MAX_MEGAPIXELS = 150;
/** The longest canvas that Firefox makes. */
const MAX_PICTURE_SIDE = 32_767;
/** The largest picture file. In a project it is a third larger, and must still fit in a string. */
export const MAX_PICTURE_MEGABYTES = 300;
export const MAX_PROJECT_MEGABYTES = 450;

export function checkPictureSize({ width, height }: Dimensions): void {
  if (width * height <= MAX_MEGAPIXELS * 1e6 && Math.max(width, height) <= MAX_PICTURE_SIDE) return;
  throw new RangeError(
    `It is too large: ${width} × ${height} pixels, and the limit is ${MAX_MEGAPIXELS} megapixels and ${MAX_PICTURE_SIDE} a side.`,
  );
}

export function checkFileSize({ size }: { size: number }, megabytes: number): void {
  if (size === 0) throw new RangeError('The file is empty.');
  if (size > megabytes * 1e6)
    throw new RangeError(
      `The file is too large: ${Math.ceil(size / 1e6)} MB, and the limit is ${megabytes} MB.`,
    );
}

/** A browser says no more than that a blob could not be read. */
export function refuseForRoom(cause: unknown): never {
  throw new Error('This browser has no room for more files. A private window has the least.', {
    cause,
  });
}
