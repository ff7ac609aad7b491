// A TIFF's first directory of tags. EXIF data is a TIFF without a picture.
import { textAt, type FileBytes } from '../header.js';

const ENTRY_BYTES = 12;

export interface DirectoryEntry {
  tag: number;
  /** Where the entry begins. Its count lies 4 bytes on, and its value or that value's place 8. */
  at: number;
  isLittleEndian: boolean;
}

/** The entries of the TIFF that begins at `start`. */
export function* directoryAt(view: FileBytes, start: number): Generator<DirectoryEntry> {
  const isLittleEndian = textAt(view, start, 2) === 'II';
  const directory = start + view.getUint32(start + 4, isLittleEndian);
  for (let index = 0; index < view.getUint16(directory, isLittleEndian); index++) {
    const at = directory + 2 + ENTRY_BYTES * index;
    yield { tag: view.getUint16(at, isLittleEndian), at, isLittleEndian };
  }
}
