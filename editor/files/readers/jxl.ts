// The start of a JPEG XL codestream. Its fields vary in length, so each is read to reach the next.
import type { Dimensions } from '../../model/geometry.js';
import { isHdrTransfer, namedGamut, spannedGamut } from '../gamut.js';
import type { Header, Reader, FileBytes } from '../header.js';

const ASPECTS = [0, 1, 12 / 10, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2];
const ALPHA = 0;
const SPOT_COLOUR = 2;
const SENSOR = 5;
const RGB = 0;
const CUSTOM = 2;

class Fields {
  /** The position of the next field, in bits. It starts after the signature. */
  #at = 16;
  readonly #view: FileBytes;

  constructor(view: FileBytes) {
    this.#view = view;
  }

  bits(count: number): number {
    let value = 0;
    for (let n = 0; n < count; n++, this.#at++)
      value += ((this.#view.getUint8(this.#at >> 3) >> (this.#at & 7)) & 1) * 2 ** n;
    return value;
  }

  skip(count: number): void {
    this.#at += count;
  }

  /** Two bits choose one of four lengths, and the offset that goes with it. */
  number(lengths: number[], offsets = [0, 0, 0, 0]): number {
    const choice = this.bits(2);
    return offsets[choice] + this.bits(lengths[choice]);
  }

  choice(): number {
    return this.number([0, 0, 4, 6], [0, 1, 2, 18]);
  }

  coordinate(): number {
    const packed = this.number([19, 19, 20, 21], [0, 2 ** 19, 2 ** 20, 2 ** 21]);
    return (packed & 1 ? -(packed + 1) : packed) / 2e6;
  }
}

function readSize(fields: Fields): Dimensions {
  const inBlocks = fields.bits(1);
  const side = (): number =>
    inBlocks ? 8 * (fields.bits(5) + 1) : fields.number([9, 13, 18, 30]) + 1;
  const height = side();
  return { width: Math.floor(height * ASPECTS[fields.bits(3)]) || side(), height };
}

function skipPreview(fields: Fields): void {
  const lengths = fields.bits(1) ? [0, 0, 5, 9] : [6, 8, 10, 12];
  fields.number(lengths);
  if (fields.bits(3) === 0) fields.number(lengths);
}

function skipTiming(fields: Fields): void {
  fields.number([0, 0, 10, 30]);
  fields.number([0, 0, 8, 10]);
  fields.number([0, 3, 16, 32]);
  fields.skip(1);
}

function skipDepth(fields: Fields): void {
  const isFloat = fields.bits(1);
  fields.number([0, 0, 0, 6]);
  if (isFloat) fields.skip(4);
}

function skipChannel(fields: Fields): void {
  const isPlainAlpha = fields.bits(1);
  if (isPlainAlpha) return;
  const kind = fields.choice();
  skipDepth(fields);
  fields.number([0, 0, 0, 3]);
  const nameBytes = fields.number([0, 4, 5, 10], [0, 0, 16, 48]);
  fields.skip(8 * nameBytes);
  if (kind === ALPHA) fields.skip(1);
  if (kind === SPOT_COLOUR) fields.skip(64);
  if (kind === SENSOR) fields.number([0, 2, 4, 8]);
}

function readColourEncoding(fields: Fields, header: Header): void {
  header.gamut = 'srgb';
  const isSrgb = fields.bits(1);
  const hasProfile = fields.bits(1);
  if (isSrgb || hasProfile || fields.choice() !== RGB) return;
  const coordinates = (length: number): number[] =>
    Array.from({ length }, () => fields.coordinate());
  const whitePoint = fields.choice();
  if (whitePoint === CUSTOM) coordinates(2);
  const primaries = fields.choice();
  header.gamut = primaries === CUSTOM ? spannedGamut(coordinates(6)) : namedGamut(primaries);
  const hasGamma = fields.bits(1);
  header.isHdr = !hasGamma && isHdrTransfer(fields.choice());
}

export const jxl: Reader = (view, header) => {
  const fields = new Fields(view);
  Object.assign(header, readSize(fields));
  const isAllDefault = fields.bits(1);
  if (isAllDefault) return;
  const hasExtras = fields.bits(1);
  if (hasExtras) {
    // The orientation, a size to show the picture at, and a preview.
    fields.skip(3);
    if (fields.bits(1)) readSize(fields);
    if (fields.bits(1)) skipPreview(fields);
    header.animated = fields.bits(1) === 1;
    if (header.animated) skipTiming(fields);
  }
  skipDepth(fields);
  // Whether 16-bit buffers suffice, the channels beside the colours, and whether those are XYB.
  fields.skip(1);
  for (let left = fields.number([0, 0, 4, 12], [0, 1, 2, 1]); left > 0; left--) skipChannel(fields);
  fields.skip(1);
  readColourEncoding(fields, header);
};
