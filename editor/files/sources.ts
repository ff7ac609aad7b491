// The pictures that are in the user's files.
import type { Source } from '../jobs/batch.js';
import { messageOf } from '../jobs/words.js';
import type { Work } from '../model/work.js';
import type { GivenFile } from '../page/folders.js';
import { openPicture } from './picture.js';
import { isProject, readProject } from './project.js';
import { isZip, readSetProject, SET_EXTENSION } from './set-project.js';

async function workIn(file: File): Promise<Work> {
  if (await isProject(file)) return readProject(file);
  return { picture: await openPicture(file, file.name), edit: { blurs: [] } };
}

async function sourcesIn(given: GivenFile, mayBeSet: boolean): Promise<Source[]> {
  const { name } = given;
  const read = (): Promise<File> => given.read();
  try {
    if (mayBeSet && (await isZip(await read()))) return await readSetProject(await read());
  } catch (error) {
    return [{ name, problem: messageOf(error) }];
  }
  return [{ name, read, open: async () => ({ work: await workIn(await read()), progress: {} }) }];
}

/** Among many files, only those that are named like a set's project are looked into at once. */
export async function sourcesOf(files: GivenFile[]): Promise<Source[]> {
  const mayBeSet = ({ name }: GivenFile): boolean =>
    files.length === 1 || [SET_EXTENSION, '.zip'].some((end) => name.toLowerCase().endsWith(end));
  return (await Promise.all(files.map((given) => sourcesIn(given, mayBeSet(given))))).flat();
}
