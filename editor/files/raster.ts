// Has the browser decode a file that is not an SVG, and explains a refusal.
import { decodeHeic } from './heic.js';
import { lookTheSame, naturalSizeOf, withElement } from './image-element.js';
import type { Header } from './header.js';
import { checkPictureSize } from './limits.js';

export const cutOff = ({ format }: Header): string =>
  `This ${format} file is cut off: its end is missing.`;

function causeOf(header: Header | undefined): string {
  if (!header)
    return 'It is not a picture that this browser can show, such as PNG, JPEG, WebP, HEIC or SVG.';
  if (header.advice) return header.advice;
  if (header.pixels === 'unsure' || header.padded) return cutOff(header);
  return `This ${header.format} file is damaged, or of a kind that this browser cannot decode.`;
}

function refuse(header: Header | undefined, cause?: unknown): never {
  throw new Error(causeOf(header), { cause });
}

/**
 * A file that this browser can load as the picture: the same, a mended one, or one that was
 * converted.
 */
export async function loadableOf(file: Blob, header?: Header): Promise<Blob> {
  if (header?.width && header.height)
    checkPictureSize({ width: header.width, height: header.height });
  // Not every browser refuses half a picture.
  if (header?.pixels === 'cut') throw new Error(cutOff(header));
  const blob = header?.mended ? new Blob(header.mended) : file;
  let size;
  try {
    size = await withElement(blob, naturalSizeOf);
  } catch (cause) {
    if (header?.format !== 'HEIC') refuse(header, cause);
    return (await decodeHeic(file, header.colour)) ?? refuse(header);
  }
  checkPictureSize(size);
  return blob;
}

/** Throws unless all of the picture decodes. Loading an `<img>` does not show that. */
export async function checkDecoding(loadable: Blob, header?: Header): Promise<void> {
  if (header?.padded) {
    const padded = new Blob(header.padded);
    const isWhole = await withElement(loadable, (element) =>
      withElement(padded, (other) => lookTheSame(element, other)),
    ).catch((cause: unknown) => refuse(header, cause));
    if (!isWhole) throw new Error(cutOff(header));
  }
  const bitmap = await createImageBitmap(loadable).catch((cause: unknown) => refuse(header, cause));
  bitmap.close();
}
