import { util } from 'fabric';
import type { Size } from '../edit.js';
import { textOf } from './blobs.js';
import { readHeader, type Header } from './formats.js';
import { checkFileSize, checkPictureSize, MAX_PICTURE_MEGABYTES } from './limits.js';
import { statesWideGamut } from './profile.js';
import { looksLikeSvg, rasteriseSvg } from './svg.js';

export interface Picture extends Size {
  name: string;
  /** The file as it came. */
  original: Blob;
  /** Upright, and drawn in sRGB. */
  element: HTMLImageElement;
  /** What the user should know of how it was opened. */
  note: string;
}

const SNIFF_BYTES = 65_536;

const urls = new FinalizationRegistry<string>((url) => URL.revokeObjectURL(url));

async function load(blob: Blob): Promise<HTMLImageElement> {
  const element = await util.loadImage(URL.createObjectURL(blob));
  urls.register(element, element.src);
  return element;
}

async function decode(
  bytes: ArrayBuffer,
  { format, mime, width, height, whole }: Header,
): Promise<HTMLImageElement> {
  if (width && height) checkPictureSize({ width, height });
  if (!whole) throw new Error(`This ${format} file is cut off: its end is missing.`);
  const blob = new Blob([bytes], { type: mime });
  try {
    if (!width || !height) throw new Error('The header states no size');
    // An <img> reports success once it has read the header. This decodes everything.
    (await createImageBitmap(blob)).close();
    return await load(blob);
  } catch (cause) {
    const advice = 'This browser cannot decode HEIC. Convert the picture to JPEG, or use Safari.';
    throw new Error(
      format === 'HEIC'
        ? advice
        : `This ${format} file is damaged, or of a kind that this browser cannot decode.`,
      { cause },
    );
  }
}

/** Goes by the content, whatever the name says. Errors are sentences for the user. */
export async function openPicture(file: Blob, name: string): Promise<Picture> {
  checkFileSize(file, MAX_PICTURE_MEGABYTES);
  const bytes = await file.arrayBuffer();
  // A copy, because the file on disk may be gone by the time a project is saved.
  const original = new Blob([bytes]);
  const header = readHeader(bytes);
  if (!header && !looksLikeSvg(await textOf(original.slice(0, SNIFF_BYTES)))) {
    throw new Error(
      'It is not a picture that the editor knows: PNG, JPEG, WebP, AVIF, HEIC, GIF, BMP or SVG.',
    );
  }
  const element = await (header
    ? decode(bytes, header)
    : load(await rasteriseSvg(await textOf(original))));
  const notes = [
    header && header.frames > 1 && 'This picture is animated: only its first frame is used.',
    (await statesWideGamut(bytes)) &&
      'This picture is wide-gamut: it is converted to sRGB, which clips the most vivid colours.',
  ];
  return {
    name,
    original,
    element,
    width: element.naturalWidth,
    height: element.naturalHeight,
    note: notes.filter(Boolean).join(' '),
  };
}
