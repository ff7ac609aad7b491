// Small picture files for the tests: written by libvips, or byte by byte where it has no writer.
import sharp from 'sharp';

/** Opaque, and with detail in every block, so that a missing byte shows. */
const SOURCE = {
  width: 48,
  height: 32,
  data: Uint8Array.from({ length: 48 * 32 * 4 }, (_, at) => (at % 4 === 3 ? 255 : (at * at) % 251)),
};

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export const encoded = (format, options, { data, width, height } = SOURCE) =>
  sharp(data, { raw: { width, height, channels: 4 } })
    .toFormat(format, options)
    .toBuffer();

/** A copy in which `write` has changed something. */
export function changed(bytes, write) {
  const copy = Buffer.from(bytes);
  write(copy);
  return copy;
}

export function word(value) {
  return changed(Buffer.alloc(4), (bytes) => bytes.writeUInt32BE(value));
}

function crcOf(bytes) {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (-(crc & 1) & 0xedb88320);
  }
  return ~crc >>> 0;
}

/** The default place is right after the PNG's header chunk. */
export function withChunk(png, type, data, at = 33) {
  const body = join(type, data);
  return join(png.subarray(0, at), word(data.length), body, word(crcOf(body)), png.subarray(at));
}

/** 2 × 4 grey pixels of 24 bits, so that each row has two bytes of padding. */
export const BMP = changed(Buffer.alloc(86, 90).fill(0, 0, 54), (bytes) => {
  bytes.write('BM');
  for (const [at, value] of Object.entries({ 2: 86, 10: 54, 14: 40, 18: 2, 22: 4, 26: 0x180001 }))
    bytes.writeUInt32LE(value, Number(at));
});

/** A 1 × 1 screen, and a frame of one red pixel at each x. */
export const gifWithFramesAt = (...places) =>
  join(
    'GIF89a',
    [1, 0, 1, 0, 128, 0, 0, 0, 0, 0, 255, 0, 0],
    ...places.map((x) => [44, x & 255, x >> 8, 0, 0, 1, 0, 1, 0, 0, 2, 2, 0x4c, 1, 0]),
    ';',
  );

export const icoOf = (png) =>
  changed(join(Buffer.alloc(22), png), (bytes) => {
    bytes.set([0, 0, 1, 0, 1, 0, png[19], png[23], 0, 0, 1, 0, 32]);
    bytes.writeUInt32LE(png.length, 14);
    bytes.writeUInt32LE(22, 18);
  });

/** What libjxl writes, after the header, for 24 × 10 pixels of #c03 without loss. */
const JXL_FRAME = Buffer.from(
  '0808100060004b188b15805d78ff021200e0d20c004852635e9252796002',
  'hex',
);

/** `primaries` is 1 for sRGB, 9 for Rec. 2020 and 11 for P3. Only the default width decodes. */
export function jxl({ width = 24, primaries = 1 } = {}) {
  const field = (value, count) => Array.from({ length: count }, (_, n) => (value >> n) & 1);
  const side = (pixels) => [...field(2, 2), ...field(pixels - 1, 18)];
  const choice = (value) => (value < 2 ? field(value, 2) : [0, 1, ...field(value - 2, 4)]);
  const bits = [
    [0, side(10), field(0, 3), side(width)],
    // Eight bits a sample, one alpha channel, no XYB.
    [0, 0, 0, 0, 0, 1, 1, 0, 1, 0],
    // RGB, D65, the primaries, sRGB's curve, relative intent; no extensions, default matrices.
    [0, 0, choice(0), choice(1), choice(primaries), 0, choice(13), choice(1), 0, 0, 1],
  ].flat(2);
  const header = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, at) => (header[at >> 3] |= bit << (at & 7)));
  return join([0xff, 0x0a], header, JXL_FRAME);
}

/** Two frames of 24 × 10 pixels, as libjxl writes them. */
export const ANIMATED_JXL = Buffer.from(
  'ff0a48002e089a00c09a081010000060004b188b1500d41963d0c43c80781b3a0170ff60e27060fa03' +
    '081050000060004b188b15009419638c71621e40bc099d00c87e9130204c3f',
  'hex',
);

const box = (type, data) => join(word(data.length + 8), type, data);

export const inJxlContainer = (codestream) =>
  join(box('JXL ', [13, 10, 0x87, 10]), box('ftyp', 'jxl \0\0\0\0jxl '), box('jxlc', codestream));
