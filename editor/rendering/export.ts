import type { ApplyOptions } from 'fabric-gaussian-blur';
import { encodeCanvas, withoutExtension } from '../files/writing.js';
import type { Work } from '../model/work.js';
import { withResult } from './result.js';

export interface ExportFormat {
  type: string;
  /** From 0 to 1. */
  quality?: number;
}

const EXTENSIONS: Record<string, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/webp': 'webp',
};
/** Beyond this, Chromium crops a WebP without a word. */
const MAX_WEBP_SIDE = 16_383;

function putOnWhite(canvas: HTMLCanvasElement): void {
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.globalCompositeOperation = 'destination-over';
  context.fillStyle = 'white';
  context.fillRect(0, 0, canvas.width, canvas.height);
}

/**
 * The file that the work is exported as. `onProgress` gets 1 when the blur is done and encoding
 * begins.
 */
export async function exportOf(
  work: Work,
  { type, quality }: ExportFormat,
  options: ApplyOptions,
): Promise<File> {
  const { width, height, name } = work.picture;
  if (type === 'image/webp' && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw new RangeError(
      `WebP holds at most ${MAX_WEBP_SIDE} pixels a side, and this picture is ${width} × ${height}.`,
    );
  }
  options.signal?.throwIfAborted();
  const blob = await withResult(work, options, (canvas) => {
    if (type === 'image/jpeg') putOnWhite(canvas);
    return encodeCanvas(canvas, type, quality);
  });
  options.signal?.throwIfAborted();
  const extension = EXTENSIONS[blob.type];
  return new File([blob], `${withoutExtension(name)}-blurred.${extension}`, { type: blob.type });
}
