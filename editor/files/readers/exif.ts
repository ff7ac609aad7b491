import { textAt, type FileBytes } from '../header.js';
import { directoryAt } from './tiff-directory.js';

const ORIENTATION = 0x112;

/** The orientation in the EXIF data at `at`, from 1 to 8. Some programs put "Exif" before that. */
export function orientationAt(view: FileBytes, at: number): number {
  const start = textAt(view, at, 4) === 'Exif' ? at + 6 : at;
  for (const entry of directoryAt(view, start)) {
    const value = view.getUint16(entry.at + 8, entry.isLittleEndian);
    if (entry.tag === ORIENTATION && value >= 1 && value <= 8) return value;
  }
  return 1;
}
