import type { Size } from '../edit.js';

/** UTF-8, or UTF-16 with a byte order mark, which some Windows editors write. */
export async function textOf(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()];
  return new TextDecoder(encoding).decode(bytes);
}

export function dataUrlOf(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve(reader.result as string);
    reader.onerror = (): void => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/** Draws on a new canvas and encodes it. A browser that lacks the type gives PNG. */
export async function encode(
  { width, height }: Size,
  type: string,
  draw: (context: CanvasRenderingContext2D) => void,
): Promise<Blob> {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d');
  if (context) draw(context);
  const blob =
    context && (await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, 0.92)));
  canvas.width = 0;
  if (!blob) throw new Error(`This browser cannot encode ${width} × ${height} pixels as ${type}.`);
  return blob;
}

/** Long enough for a download to have begun. */
const URL_LIFE_MS = 60_000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MS);
}

export const withoutExtension = (name: string): string => name.replace(/(?<=.)\.\w{1,5}$/, '');
