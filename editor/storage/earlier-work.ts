// Finds the kept work of a file that is opened again, by the file's content.
import { haveSameBytes } from '../files/blobs.js';
import type { Saved } from '../files/project.js';
import { readEdit } from '../files/saved-edit.js';
import { isWaiting, type Edit } from '../model/blur.js';
import type { Picture } from '../model/work.js';
import { readRecord, type KeptRecord } from './records.js';

export interface EarlierWork {
  edit: Edit;
  faceCount?: number;
}

/**
 * The edit of saved work. Undefined if it has no blur, or may have been drawn on another layout of
 * an SVG.
 */
function editFor({ original, decodable }: Picture, saved: Saved): Edit | undefined {
  if (saved.firstSvgLayout && decodable !== original) return undefined;
  const edit = readEdit(saved.version, saved.edit);
  return edit.blurs.every(isWaiting) ? undefined : edit;
}

/** For each of the pictures that has one, the edit of the newest record of the same file. */
export async function earlierEditsOf(
  pictures: Picture[],
  records: KeptRecord[],
): Promise<Map<Picture, EarlierWork>> {
  const edits = new Map<Picture, EarlierWork>();
  async function compare(id: string): Promise<void> {
    const { file, saved, progress } = await readRecord(id);
    for (const picture of pictures) {
      if (edits.has(picture) || !(await haveSameBytes(file, picture.original))) continue;
      const edit = editFor(picture, saved);
      if (edit) edits.set(picture, { edit, faceCount: progress?.faceCount });
    }
  }
  // A record that cannot be read has nothing to offer.
  for (const { id } of records.toSorted((a, b) => b.time - a.time))
    await compare(id).catch(() => undefined);
  return edits;
}
