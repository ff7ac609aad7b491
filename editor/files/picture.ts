import type { Picture } from '../model/work.js';
import { encodingNoteOf } from './blobs.js';
import { widestColorSpace } from './canvas-check.js';
import { readHeader } from './formats.js';
import { isOpaqueElement, naturalSizeOf, withElement } from './image-element.js';
import { checkFileSize, MAX_PICTURE_MEGABYTES, refuseForRoom } from './limits.js';
import { gamutOfProfile, hasGainMap, profileOf } from './profile.js';
import { checkDecoding, cutOff, loadableOf } from './raster.js';
import { linksPictures, rasteriseSvg, readSvg } from './svg.js';
import { uprightOf } from './upright.js';

export type Origin = 'file' | 'project' | 'storage';

export interface PictureOptions {
  /** Draws an SVG as projects of version 1 expect it, because their masks are in its pixels. */
  firstSvgLayout?: boolean;
  /**
   * Where the file comes from. Saved work always opens again, and what this browser has kept needs
   * no new check.
   */
  origin?: Origin;
}

function sentenceOf(losses: (string | false)[]): string {
  const list = new Intl.ListFormat('en-GB').format(losses.filter((each) => each !== false));
  return list && `An export drops ${list}.`;
}

const PHOTO_FORMATS = ['AVIF', 'HEIC', 'JPEG XL', 'JPEG 2000', 'TIFF'];

function exportTypeOf(element: HTMLImageElement, format = ''): string {
  if (format === 'WebP') return 'image/webp';
  const isPhoto = format === 'JPEG' || (PHOTO_FORMATS.includes(format) && isOpaqueElement(element));
  return isPhoto ? 'image/jpeg' : 'image/png';
}

/** Opens a file by its content, whatever its name says. Errors are sentences for the user. */
export async function openPicture(
  file: Blob,
  name: string,
  { firstSvgLayout = false, origin = 'file' }: PictureOptions = {},
): Promise<Picture> {
  checkFileSize(file, MAX_PICTURE_MEGABYTES);
  const bytes = await file.arrayBuffer();
  // The bytes are copied, because the file on disk may be gone by the time a project is saved.
  const original = new Blob([bytes]);
  await original.slice(-1).arrayBuffer().catch(refuseForRoom);
  const header = readHeader(bytes);
  if (header?.lacksTiles && origin === 'file') throw new Error(cutOff(header));
  const svg = header ? undefined : await readSvg(original);
  const loadable = await (svg ? rasteriseSvg(svg, firstSvgLayout) : loadableOf(original, header));
  if (!svg && origin !== 'storage') await checkDecoding(loadable, header);
  const gamut = header?.gamut ?? gamutOfProfile(await profileOf(header));
  const colorSpace = gamut === 'srgb' ? 'srgb' : await widestColorSpace();
  const upright = header?.turn && (await uprightOf(loadable, header.turn, colorSpace));
  const decodable = upright ?? loadable;
  const orientation = upright && header.turn?.orientation;
  const losses = sentenceOf([
    !!svg && linksPictures(svg) && 'the pictures that this SVG links to but does not hold',
    !!header?.isHdr && 'the high dynamic range (HDR)',
    (header?.bits ?? 8) > 8 && `all but 8 of this picture’s ${header?.bits} bits`,
    hasGainMap(bytes) && 'its HDR gain map',
    gamut !== 'srgb' && colorSpace === 'srgb' && 'wide-gamut colours beyond sRGB, in this browser',
    gamut === 'wider' && colorSpace !== 'srgb' && 'wide-gamut colours beyond Display P3',
  ]);
  const notes = [
    (header?.pixels === 'unsure' || header?.lacksTiles) &&
      `This ${header.format} file ends early: check that the picture is complete.`,
    header?.animated && 'This picture is animated: only its first frame is used.',
    svg && encodingNoteOf(svg.textContent),
    losses,
  ];
  const note = notes.filter(Boolean).join(' ');
  return withElement(decodable, (element) => {
    const exportType = exportTypeOf(element, header?.format);
    const size = naturalSizeOf(element);
    return {
      name,
      original,
      decodable,
      ...size,
      orientation,
      colorSpace,
      losses,
      exportType,
      note,
    };
  });
}
