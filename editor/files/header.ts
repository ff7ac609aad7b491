import type { Dimensions } from '../model/geometry.js';
import type { Gamut } from './gamut.js';

/** What the bytes of a file tell without a decoder. */
export interface Header extends Partial<Dimensions> {
  format: string;
  /** What to tell the user if the browser cannot decode the file, where the format is the cause. */
  advice?: string;
  /**
   * How much of the first frame's pixel data is there. With `unsure`, the file ends early but may
   * hold it all.
   */
  pixels: 'whole' | 'unsure' | 'cut';
  /** Some of a HEIC's or AVIF's coded data is missing, or zeros. It decodes all the same. */
  lacksTiles?: boolean;
  /** The file with the slack around its pixel data put right, because decoders stop at it. */
  mended?: BlobPart[];
  /**
   * `mended` with filler before its end. The two look the same only if no pixel data is missing.
   */
  padded?: BlobPart[];
  animated?: boolean;
  /** Unset if the file leaves its colours to a profile, or says nothing of them. */
  gamut?: Gamut;
  /** The file's colour space: an ICC profile, or the numbers of ITU-T H.273. */
  colour?: Uint8Array<ArrayBuffer> | { primaries: number; transfer: number };
  /** A PNG's ICC profile, which is deflated. */
  packedProfile?: Uint8Array<ArrayBuffer>;
  /** Whether its values are of a high dynamic range, by PQ or HLG. */
  isHdr?: boolean;
  /** A WebP's EXIF orientation, if that is not upright, and the file without it. */
  turn?: { orientation: number; unturned: BlobPart[] };
  /** Bits for each channel. */
  bits?: number;
}

export type FileBytes = DataView<ArrayBuffer>;

/** A reader fills in the header as it walks. The end of the file may stop it with a RangeError. */
export type Reader = (view: FileBytes, header: Header) => void;

export function textAt(view: FileBytes, at: number, length: number): string {
  return String.fromCharCode(...Array.from({ length }, (_, n) => view.getUint8(at + n)));
}

export const bytesOf = (view: FileBytes, start: number, end: number): Uint8Array<ArrayBuffer> =>
  new Uint8Array(view.buffer, view.byteOffset + start, end - start);

export const viewFrom = (view: FileBytes, start: number): FileBytes =>
  new DataView(view.buffer, view.byteOffset + start, view.byteLength - start);

/** An interrupted download may be filled up with zeros, which decode as well as pixel data does. */
const SUSPECT_ZEROS = 16;

export const endsInZeros = (view: FileBytes, end: number): boolean =>
  end >= SUSPECT_ZEROS && !bytesOf(view, end - SUSPECT_ZEROS, end).some(Boolean);
