// Finds the kept work of a file that is opened again, by the file's content.
import { haveSameBytes } from '../files/blobs.js';
import type { Saved } from '../files/project.js';
import { readEdit } from '../files/saved-edit.js';
import { isWaiting, type Edit } from '../model/blur.js';
import type { Progress } from '../model/state.js';
import type { Picture } from '../model/work.js';
import { readRecord, type KeptRecord } from './records.js';

export interface EarlierWork {
  edit: Edit;
  search: Pick<Progress, 'faceCount' | 'faces'>;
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

const hasOwnBlur = ({ blurs }: Edit): boolean =>
  blurs.some((blur) => !blur.found && !isWaiting(blur));

/**
 * For each of the pictures that has one, the edit of the newest record of the same file. An edit
 * with a blur of the user's own comes before one that a search alone made, which is easily redone.
 */
export async function earlierEditsOf(
  pictures: Picture[],
  records: KeptRecord[],
): Promise<Map<Picture, EarlierWork>> {
  const edits = new Map<Picture, EarlierWork>();
  async function compare(id: string): Promise<void> {
    const { file, saved, progress } = await readRecord(id);
    const search = { faceCount: progress?.faceCount, faces: progress?.faces };
    for (const picture of pictures) {
      const newer = edits.get(picture);
      if (newer && hasOwnBlur(newer.edit)) continue;
      if (!(await haveSameBytes(file, picture.original))) continue;
      const edit = editFor(picture, saved);
      if (edit && (!newer || hasOwnBlur(edit))) edits.set(picture, { edit, search });
    }
  }
  // A record that cannot be read has nothing to offer.
  for (const { id } of records.toSorted((a, b) => b.time - a.time))
    await compare(id).catch(() => undefined);
  return edits;
}
