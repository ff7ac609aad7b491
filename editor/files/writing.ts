import type { ColorSpace } from 'fabric-gaussian-blur';
import type { Size } from '../model/geometry.js';
import { checkCanvas } from './canvas-check.js';

/** Draws on a new canvas and encodes it. A browser that lacks the type gives PNG. */
export async function encode(
  { width, height, colorSpace = 'srgb' }: Size & { colorSpace?: ColorSpace },
  type: string,
  draw: (context: CanvasRenderingContext2D) => void,
  quality?: number,
): Promise<Blob> {
  await checkCanvas();
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { colorSpace });
  if (context) draw(context);
  const blob =
    context && (await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, quality)));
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
