import { isHdrTransfer, namedGamut, spannedGamut } from '../gamut.js';
import { bytesOf, textAt, type Reader } from '../header.js';

/** The checksums of the zlib stream and of its last chunk, which follow the last pixel. */
const CHECKSUM_BYTES = 8;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function wordOf(value: number): BlobPart {
  const word = new DataView(new ArrayBuffer(4));
  word.setUint32(0, value);
  return word;
}

export function chunkOf(typeAndData: Uint8Array<ArrayBuffer>): BlobPart[] {
  const crc = typeAndData.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
  return [wordOf(typeAndData.length - 4), typeAndData, wordOf(~crc)];
}

const END_CHUNK = chunkOf(new TextEncoder().encode('IEND'));

export const png: Reader = (view, header) => {
  const { byteLength } = view;
  header.pixels = 'cut';
  Object.assign(header, { width: view.getUint32(16), height: view.getUint32(20) });
  header.bits = view.getUint8(24);
  let at = 8;
  let lastData: BlobPart[] = [];
  let hasProfile = false;
  while (at + 8 <= byteLength) {
    const type = textAt(view, at + 4, 4);
    const end = at + 12 + view.getUint32(at);
    if (type === 'IDAT') header.pixels = end - byteLength > CHECKSUM_BYTES ? 'cut' : 'unsure';
    else if (header.pixels === 'unsure' || type === 'IEND') header.pixels = 'whole';
    if (type === 'IEND') return;
    if (end > byteLength) {
      if (header.pixels === 'unsure')
        lastData = chunkOf(bytesOf(view, at + 4, Math.min(end - 4, byteLength)));
      break;
    }
    if (type === 'acTL') header.animated = view.getUint32(at + 8) > 1;
    // For colours, cICP outranks a profile, and a profile outranks cHRM, in any order of chunks.
    if (type === 'cICP') header.gamut = namedGamut(view.getUint8(at + 8));
    if (type === 'cICP') header.isHdr = isHdrTransfer(view.getUint8(at + 9));
    if ((type === 'iCCP' || type === 'sRGB') && !hasProfile) header.gamut = undefined;
    if (type === 'iCCP') {
      // The profile follows its name, a zero and the method of compression.
      const data = bytesOf(view, at + 8, end - 4);
      header.packedProfile = data.subarray(data.indexOf(0) + 2);
    }
    hasProfile ||= ['cICP', 'iCCP', 'sRGB'].includes(type);
    if (type === 'cHRM' && !hasProfile)
      header.gamut = spannedGamut(
        Array.from({ length: 6 }, (_, n) => view.getUint32(at + 16 + 4 * n) / 1e5),
      );
    at = end;
  }
  header.mended = [bytesOf(view, 0, at), ...lastData, ...END_CHUNK];
};
