// Finds the kept work of a file that is opened again, by the file's content.
import { workOn, type SavedWork } from '../files/project.js';
import type { EarlierWork } from '../jobs/shelf.js';
import { isWaiting, type Edit } from '../model/blur.js';
import { haveSameBytes } from '../model/bytes.js';
import type { Picture, Work } from '../model/work.js';
import { readRecord } from './records.js';

/** Undefined if saved work has no blur, or may have been drawn on another layout of an SVG. */
function workFor(picture: Picture, saved: SavedWork): Work | undefined {
  if (saved.firstSvgLayout && picture.decodable !== picture.original && !picture.orientation)
    return undefined;
  const work = workOn(picture, saved);
  return work.edit.blurs.every(isWaiting) ? undefined : work;
}

const hasOwnBlur = ({ blurs }: Edit): boolean =>
  blurs.some((blur) => !blur.found && !isWaiting(blur));

/**
 * For each of the pictures that has one, the edit of the first record of the same file. An edit
 * with a blur of the user's own comes before one that a search alone made, which is easily redone.
 */
export async function findWork(
  pictures: Picture[],
  ids: string[],
): Promise<Map<Picture, EarlierWork>> {
  const edits = new Map<Picture, EarlierWork>();
  async function compare(id: string): Promise<void> {
    const { file, saved, progress } = await readRecord(id);
    for (const picture of pictures.filter(({ original }) => original.size === file.size)) {
      const newer = edits.get(picture);
      if (newer && hasOwnBlur(newer.edit)) continue;
      if (!(await haveSameBytes(file, picture.original))) continue;
      const work = workFor(picture, saved);
      if (work && (!newer || hasOwnBlur(work.edit)))
        edits.set(picture, { ...work, faceCount: progress.faceCount });
    }
  }
  // A record that cannot be read has nothing to offer.
  for (const id of ids) await compare(id).catch(() => undefined);
  return edits;
}
