import type { ColorSpace } from 'fabric-gaussian-blur';
import type { Size } from '../edit.js';
import { isOpaque, load, sizeOf } from './image-element.js';
import { readHeader } from './formats.js';
import { checkFileSize, MAX_PICTURE_MEGABYTES } from './limits.js';
import { gamutOfProfile, hasGainMap } from './profile.js';
import { decodeRaster } from './raster.js';
import { rasteriseSvg, readSvg } from './svg.js';

export interface Picture extends Size {
  name: string;
  /** The file as it came. */
  original: Blob;
  /** Upright, and with its colour profile. */
  element: HTMLImageElement;
  /** The space in which it is shown, blurred and exported. */
  colorSpace: ColorSpace;
  /** What an export lacks of the file, as a sentence. */
  losses: string;
  /** The format that suits it, of those that an export can have. */
  exportType: string;
  /** What the user should know of how it was opened. */
  note: string;
}

export interface PictureOptions {
  /** Draws an SVG as projects of version 1 expect it, because their masks are in its pixels. */
  firstSvgLayout?: boolean;
}

function hasP3(): boolean {
  try {
    const context = document.createElement('canvas').getContext('2d', { colorSpace: 'display-p3' });
    return context?.getContextAttributes().colorSpace === 'display-p3';
  } catch {
    return false;
  }
}

function sentenceOf(losses: (string | false)[]): string {
  const list = new Intl.ListFormat('en-GB').format(losses.filter((each) => each !== false));
  return list && `An export drops ${list}.`;
}

const PHOTO_FORMATS = ['AVIF', 'HEIC', 'JPEG XL', 'JPEG 2000', 'TIFF'];

function exportTypeOf(element: HTMLImageElement, format = ''): string {
  if (format === 'WebP') return 'image/webp';
  const isPhoto = format === 'JPEG' || (PHOTO_FORMATS.includes(format) && isOpaque(element));
  return isPhoto ? 'image/jpeg' : 'image/png';
}

/** Goes by the content, whatever the name says. Errors are sentences for the user. */
export async function openPicture(
  file: Blob,
  name: string,
  { firstSvgLayout = false }: PictureOptions = {},
): Promise<Picture> {
  checkFileSize(file, MAX_PICTURE_MEGABYTES);
  const bytes = await file.arrayBuffer();
  // A copy, because the file on disk may be gone by the time a project is saved.
  const original = new Blob([bytes]);
  const header = readHeader(bytes);
  const svg = header ? undefined : await readSvg(original, firstSvgLayout);
  const element = await (svg
    ? load(await rasteriseSvg(svg, firstSvgLayout))
    : decodeRaster(original, header));
  const gamut = header?.gamut ?? (await gamutOfProfile(bytes));
  const colorSpace = gamut !== 'srgb' && hasP3() ? 'display-p3' : 'srgb';
  const losses = sentenceOf([
    (header?.bits ?? 8) > 8 && `all but 8 of this picture’s ${header?.bits} bits`,
    hasGainMap(bytes) && 'its HDR gain map',
    gamut !== 'srgb' && colorSpace === 'srgb' && 'wide-gamut colours beyond sRGB, in this browser',
    gamut === 'wider' && colorSpace !== 'srgb' && 'wide-gamut colours beyond Display P3',
  ]);
  const notes = [
    header?.pixels === 'unsure' &&
      `This ${header.format} file ends early: check that the picture is complete.`,
    header?.animated && 'This picture is animated: only its first frame is used.',
    losses,
  ];
  const [exportType, note] = [
    exportTypeOf(element, header?.format),
    notes.filter(Boolean).join(' '),
  ];
  return { name, original, element, ...sizeOf(element), colorSpace, losses, exportType, note };
}
