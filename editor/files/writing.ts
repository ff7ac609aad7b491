import type { ColorSpace } from 'fabric-gaussian-blur';
import type { Dimensions } from '../model/geometry.js';
import { checkCanvas } from './canvas-check.js';

/** A browser that lacks the type gives PNG. */
export async function encodeCanvas(
  canvas: HTMLCanvasElement,
  type: string,
  quality?: number,
): Promise<Blob> {
  await checkCanvas();
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, quality));
  if (blob) return blob;
  throw new Error(
    `This browser cannot encode ${canvas.width} × ${canvas.height} pixels as ${type}.`,
  );
}

type CanvasSettings = Dimensions & { colorSpace?: ColorSpace };

/** The context of a new canvas. */
export function newContext({
  width,
  height,
  colorSpace = 'srgb',
}: CanvasSettings): CanvasRenderingContext2D {
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { colorSpace });
  if (!context) throw new Error(`This browser has no room for ${width} × ${height} pixels.`);
  return context;
}

/** Draws on a new canvas and encodes it. */
export async function encode(
  settings: CanvasSettings,
  type: string,
  draw: (context: CanvasRenderingContext2D) => void,
  quality?: number,
): Promise<Blob> {
  const context = newContext(settings);
  draw(context);
  return encodeCanvas(context.canvas, type, quality).finally(() => (context.canvas.width = 0));
}

/** Long enough for a download to have begun. */
const URL_LIFE_MS = 60_000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MS);
}

export const withoutExtension = (name: string): string => name.replace(/(?<=.)\.\w{1,5}$/, '');
