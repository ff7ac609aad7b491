import { fromSaved } from '../files/project.js';
import { thumbnailOf } from '../rendering/thumbnail.js';
import { readRecord, writeThumbnail } from './records.js';

/** A record's thumbnail, as a data URL. It is kept with the record. */
export async function keptThumbnailOf(id: string): Promise<string> {
  const record = await readRecord(id);
  const work = await fromSaved(record.saved, record.file, 'storage');
  const thumbnail = (await thumbnailOf(work)).toDataURL();
  // Where storage is full, it is made again next time.
  await writeThumbnail(record, thumbnail).catch(() => undefined);
  return thumbnail;
}
