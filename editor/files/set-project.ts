// The project file of a set: a ZIP of the originals and one JSON file. docs/editor-files.md
// describes its format.
import { unzipRaw, type ZipEntry } from 'unzipit';
import type { Source } from '../jobs/batch.js';
import type { PictureSet } from '../model/picture-set.js';
import { byOrder, type Progress } from '../model/state.js';
import { uniqueNames, zipOf, type Member } from './archive.js';
import { checkFileSize, MAX_PICTURE_MEGABYTES, MAX_PROJECT_MEGABYTES } from './limits.js';
import { FORMAT, fromSaved, nameOf, parseProject, toSaved, type SavedWork } from './project.js';
import { VERSION } from './saved-edit.js';

/** Not `.zip`, which Safari would unpack as it downloads it. */
export const SET_EXTENSION = '.blurset';

const MANIFEST = 'project.json';

/** One picture of the set. Without `file`, the project has only its name. */
type Listed = SavedWork & { file?: unknown; progress?: Record<string, unknown> };

export async function isZip(file: Blob): Promise<boolean> {
  return (await file.slice(0, 4).text()) === 'PK\x03\x04';
}

export function writeSetProject({ states, absent }: PictureSet): ReadableStream<Uint8Array> {
  const nameFor = uniqueNames();
  const originals: Member[] = [];
  const pictures = [...states, ...absent].sort(byOrder).map((member) => {
    if (!('work' in member)) return { name: member.name };
    const { work, progress } = member;
    const file = `pictures/${nameFor(work.picture.name)}`;
    originals.push({ name: file, input: work.picture.original });
    return { ...toSaved(work), version: undefined, progress, file };
  });
  const manifest = JSON.stringify({ format: FORMAT, version: VERSION, pictures });
  return zipOf([{ name: MANIFEST, input: new Blob([manifest, '\n']) }, ...originals]);
}

function progressOf({ progress = {} }: Listed): Progress {
  const count = (value: unknown): number | undefined =>
    Number.isSafeInteger(value) ? (value as number) : undefined;
  return {
    faceCount: count(progress?.faceCount),
    turn: count(progress?.turn),
    isQueued: progress?.isQueued === true || undefined,
    wasSeen: progress?.wasSeen === true || undefined,
  };
}

function contentOf(entry: ZipEntry | undefined, megabytes: number): Promise<Blob> {
  if (!entry) throw new Error('The project file lacks it.');
  checkFileSize(entry, megabytes);
  return entry.blob();
}

export async function readSetProject(file: Blob): Promise<Source[]> {
  const { entries } = await unzipRaw(file).catch((cause: unknown) => {
    throw new Error('This ZIP file is damaged or cut off.', { cause });
  });
  // A project that was unpacked and packed again may lie in a folder, with its names decomposed.
  const byPath = new Map(
    entries.map((each) => [each.name.normalize().replaceAll('\\', '/'), each]),
  );
  const path = [...byPath.keys()].find((each) => `/${each}`.endsWith(`/${MANIFEST}`));
  if (!path) throw new Error('It is a ZIP file, but no project of this editor. Unpack it first.');
  const folder = path.slice(0, -MANIFEST.length);
  const { version, pictures } = await parseProject(
    await contentOf(byPath.get(path), MAX_PROJECT_MEGABYTES),
  );
  if (!Array.isArray(pictures) || pictures.length === 0)
    throw new Error('The project file is damaged. Its “pictures” are missing.');
  return pictures.map((each: Listed | null) => {
    const listed = { ...each, version };
    const progress = progressOf(listed);
    const open: Source['open'] = async () => {
      const original = await contentOf(
        byPath.get(folder + String(listed.file)),
        MAX_PICTURE_MEGABYTES,
      );
      return { work: await fromSaved(listed, original, 'project'), progress };
    };
    return { name: nameOf(listed), turn: progress.turn, open: listed.file ? open : undefined };
  });
}
