// Has the browser decode a file that is not an SVG, and explains a refusal.
import { decodeHeic } from './heic.js';
import { bandsOf, load, sizeOf } from './image-element.js';
import type { Header } from './header.js';
import { checkPictureSize } from './limits.js';

const cutOff = ({ format }: Header): string =>
  `This ${format} file is cut off: its end is missing.`;

function causeOf(header: Header | undefined): string {
  if (!header)
    return 'It is not a picture that this browser can show, such as PNG, JPEG, WebP, AVIF, GIF or SVG.';
  if (header.advice) return header.advice;
  if (header.pixels === 'unsure' || header.padded) return cutOff(header);
  return `This ${header.format} file is damaged, or of a kind that this browser cannot decode.`;
}

function lookTheSame(one: HTMLImageElement, other: HTMLImageElement): boolean {
  const others = bandsOf(other);
  for (const ours of bandsOf(one)) {
    const theirs = others.next().value ?? [];
    for (let at = 0; at < ours.length; at++) if (ours[at] !== theirs[at]) return false;
  }
  return true;
}

export async function decodeRaster(file: Blob, header?: Header): Promise<HTMLImageElement> {
  const refuse = (cause: unknown): never => {
    throw new Error(causeOf(header), { cause });
  };
  if (header?.width && header.height)
    checkPictureSize({ width: header.width, height: header.height });
  // Not every browser refuses half a picture.
  if (header?.pixels === 'cut') throw new Error(cutOff(header));
  const blob = header?.mended ? new Blob(header.mended) : file;
  const element = await load(blob).catch((cause: unknown) => {
    if (header?.format !== 'HEIC') refuse(cause);
    return undefined;
  });
  if (!element) return load((await decodeHeic(file, header?.colour)) ?? refuse(undefined));
  checkPictureSize(sizeOf(element));
  if (header?.padded && !lookTheSame(element, await load(new Blob(header.padded)).catch(refuse)))
    throw new Error(cutOff(header));
  // Unlike an <img>, this decodes everything, and fails on damage.
  (await createImageBitmap(blob).catch(refuse)).close();
  return element;
}
