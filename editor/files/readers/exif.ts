import { textAt, type FileBytes } from '../header.js';

const ORIENTATION = 0x112;
const ENTRY_BYTES = 12;

/** The orientation in the EXIF data at `at`, from 1 to 8. Some programs put "Exif" before that. */
export function orientationAt(view: FileBytes, at: number): number {
  const start = textAt(view, at, 4) === 'Exif' ? at + 6 : at;
  const isLittleEndian = textAt(view, start, 2) === 'II';
  const short = (place: number): number => view.getUint16(place, isLittleEndian);
  const directory = start + view.getUint32(start + 4, isLittleEndian);
  for (let index = 0; index < short(directory); index++) {
    const entry = directory + 2 + ENTRY_BYTES * index;
    const value = short(entry + 8);
    if (short(entry) === ORIENTATION && value >= 1 && value <= 8) return value;
  }
  return 1;
}
