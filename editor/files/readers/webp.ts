import {
  bytesOf,
  endsInZeros,
  textAt,
  type Header,
  type Reader,
  type FileBytes,
} from '../header.js';
import { orientationAt } from './exif.js';

const PIXEL_CHUNKS = ['VP8 ', 'VP8L', 'ANMF'];

interface Chunk {
  type: string;
  start: number;
  end: number;
}

/** The chunks that the file has whole, by where their content starts and ends. */
function chunksIn(view: FileBytes): Chunk[] {
  const chunks: Chunk[] = [];
  const size = Math.min(view.byteLength, view.getUint32(4, true) + 8);
  for (let at = 12; at + 8 <= size;) {
    const end = at + 8 + view.getUint32(at + 4, true);
    if (end > view.byteLength || view.getUint32(at) === 0) break;
    chunks.push({ type: textAt(view, at, 4), start: at + 8, end });
    at = end + (end & 1);
  }
  return chunks;
}

/** The file with these chunks alone, and a size that says so. */
function webpOf(view: FileBytes, chunks: Chunk[]): BlobPart[] {
  const parts = chunks.flatMap(({ start, end }) => [
    bytesOf(view, start - 8, end),
    new Uint8Array(end & 1),
  ]);
  const size = new DataView(new ArrayBuffer(4));
  const length = parts.reduce((sum, part) => sum + part.length, 4);
  size.setUint32(0, length, true);
  return ['RIFF', size, 'WEBP', ...parts];
}

function readTurn(view: FileBytes, chunks: Chunk[], header: Header): void {
  const exif = chunks.find(({ type }) => type === 'EXIF');
  const orientation = exif ? orientationAt(view, exif.start) : 1;
  const others = chunks.filter((chunk) => chunk !== exif);
  if (orientation > 1) header.turn = { orientation, unturned: webpOf(view, others) };
}

export const webp: Reader = (view, header) => {
  const bits = (at: number, skip: number, count: number): number =>
    (view.getUint32(at, true) >>> skip) & (2 ** count - 1);
  header.pixels = 'cut';
  const kind = textAt(view, 12, 4);
  if (kind === 'VP8L')
    Object.assign(header, { width: bits(21, 0, 14) + 1, height: bits(21, 14, 14) + 1 });
  if (kind === 'VP8 ') Object.assign(header, { width: bits(26, 0, 14), height: bits(26, 16, 14) });
  if (kind === 'VP8X')
    Object.assign(header, {
      width: bits(24, 0, 24) + 1,
      height: bits(26, 8, 24) + 1,
      animated: bits(20, 1, 1) === 1,
    });
  const chunks = chunksIn(view);
  const pixels = chunks.find(({ type }) => PIXEL_CHUNKS.includes(type));
  const isShort = view.getUint32(4, true) + 8 > view.byteLength;
  if (pixels) header.pixels = endsInZeros(view, pixels.end) ? 'unsure' : 'whole';
  else if (!isShort) header.pixels = 'whole';
  if (isShort) header.mended = webpOf(view, chunks);
  const profile = chunks.find(({ type }) => type === 'ICCP');
  header.colour = profile && bytesOf(view, profile.start, profile.end);
  readTurn(view, chunks, header);
};
