// Kept work, between the editor's model and the records of the database.
import { fromSaved, nameOf, toSaved } from '../files/project.js';
import type { Listing, Shelf } from '../jobs/shelf.js';
import { findWork } from './earlier-work.js';
import { askToPersist } from './persistence.js';
import {
  deleteRecords,
  listRecords,
  readRecord,
  writePlaces,
  writeRecord,
  type KeptRecord,
} from './records.js';

function listingOf({ saved, ...record }: KeptRecord): Listing {
  const { blurs } = (saved.edit ?? {}) as { blurs?: unknown[] };
  const faces = (saved.faces ?? []) as unknown[];
  const isUntouched =
    blurs?.length === 0 && faces.length === 0 && record.progress.faceCount === undefined;
  return { ...record, name: nameOf(saved), hasWork: !record.absent && !isUntouched };
}

export const shelf: Shelf = {
  list: async () => (await listRecords()).map(listingOf),
  async read(id) {
    const { saved, file, time, isCopy, progress, membership } = await readRecord(id);
    return { work: await fromSaved(saved, file, 'storage'), progress, membership, time, isCopy };
  },
  write({ work, progress, membership }, { lastTime, ...stamp }) {
    if (lastTime === undefined) askToPersist().catch(() => undefined);
    const record = { ...stamp, saved: toSaved(work), progress, membership };
    return writeRecord(record, work.picture.original, lastTime);
  },
  holdPlaces: (absent) =>
    writePlaces(
      absent.map(({ id, name, membership, problem }) => ({
        id,
        time: 0,
        saved: { name },
        progress: {},
        membership,
        absent: { problem },
      })),
    ),
  delete: deleteRecords,
  findWork,
};
