import { dataUrlOf } from '../files/blobs.js';
import { fromSaved } from '../files/project.js';
import { encode } from '../files/writing.js';
import { withResult } from '../rendering/result.js';
import { readRecord, writeThumbnail } from './records.js';

const SIDE = 160;

/** The export of a record, made small, as a data URL. It is kept with the record. */
export async function thumbnailOf(id: string, signal: AbortSignal): Promise<string> {
  const record = await readRecord(id);
  const work = await fromSaved(record.saved, record.file, 'storage');
  const scale = Math.min(1, SIDE / Math.max(work.picture.width, work.picture.height));
  const [width, height] = [work.picture.width, work.picture.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  );
  const file = await withResult(work, { signal }, (draw) =>
    encode({ width, height }, 'image/png', (context) => {
      context.imageSmoothingQuality = 'high';
      context.scale(width / work.picture.width, height / work.picture.height);
      draw(context);
    }),
  );
  const thumbnail = await dataUrlOf(file);
  // Where storage is full, it is made again next time.
  await writeThumbnail(record, thumbnail).catch(() => undefined);
  return thumbnail;
}
