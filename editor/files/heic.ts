// libheif is served as a file of its own, unchanged, so that anyone can replace it as its licence
// asks.
import libheifUrl from 'libheif-js/libheif-wasm/libheif-bundle.mjs?url';
import { RemoteWorker } from '../page/worker.js';
import { checkCanvas } from './canvas-check.js';
import { isHdrTransfer, namedGamut } from './gamut.js';
import { textAt, type Header } from './header.js';
import type { HeicApi } from './heic-worker.js';
import { chunkOf } from './readers/png.js';

/** The length of a PNG's signature and IHDR chunk. */
const PNG_START = 33;
const COLOUR_CHUNKS = ['sRGB', 'gAMA', 'cHRM', 'iCCP', 'cICP'];
/** sRGB's transfer function, as H.273 numbers it. Phones write other numbers where they mean sRGB. */
const SRGB_TRANSFER = 13;

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);

async function colourChunkOf(colour: Header['colour']): Promise<BlobPart[]> {
  if (colour instanceof Uint8Array) {
    const packed = new Blob([colour]).stream().pipeThrough(new CompressionStream('deflate'));
    const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
    return chunkOf(Uint8Array.from([...ascii('iCCPprofile\0\0'), ...bytes]));
  }
  if (!colour || namedGamut(colour.primaries) === 'srgb') return [];
  const transfer = isHdrTransfer(colour.transfer) ? colour.transfer : SRGB_TRANSFER;
  return chunkOf(Uint8Array.from([...ascii('cICP'), colour.primaries, transfer, 0, 1]));
}

async function withColour(png: Blob, colour: Header['colour']): Promise<Blob> {
  const start = new DataView(await png.slice(0, 4096).arrayBuffer());
  const parts = [png.slice(0, PNG_START), ...(await colourChunkOf(colour))];
  for (let at = PNG_START; ;) {
    const type = textAt(start, at + 4, 4);
    const end = at + 12 + start.getUint32(at);
    if (type === 'IDAT') return new Blob([...parts, png.slice(at)], { type: png.type });
    if (!COLOUR_CHUNKS.includes(type)) parts.push(png.slice(at, end));
    at = end;
  }
}

/**
 * Converts a HEIC to PNG, or returns undefined if it is damaged. The decoder is fetched only now,
 * and freed with its worker.
 */
export async function decodeHeic(file: Blob, colour: Header['colour']): Promise<Blob | undefined> {
  await checkCanvas();
  const worker = new Worker(new URL('./heic-worker.ts', import.meta.url), { type: 'module' });
  const decoder = new RemoteWorker<HeicApi>(worker, 'The decoder for HEIC');
  const png = await decoder
    .call((api) => api.decode(file, new URL(libheifUrl, location.href).href))
    .finally(() => decoder.end());
  return png && withColour(png, colour);
}
