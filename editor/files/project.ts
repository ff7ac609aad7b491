// The project file. docs/editor-files.md describes its format.
import { faceFoundFor, mergedFaces } from '../model/faces.js';
import { turnedUpright } from '../model/turning.js';
import type { Picture, Work } from '../model/work.js';
import { dataUrlOf, encodingNoteOf, textOf } from './blobs.js';
import { checkFileSize, MAX_PROJECT_MEGABYTES } from './limits.js';
import { openPicture, type Origin } from './picture.js';
import { isBeforeFifth, readEdit, readFaces, VERSION } from './saved-edit.js';
import { withStatedEncoding } from './svg/stored-encoding.js';

export const FORMAT = 'fabric-gaussian-blur-project';

export const PROJECT_EXTENSION = '.blur.json';

export async function isProject(file: Blob): Promise<boolean> {
  return /^\s*\{/.test(await textOf(file.slice(0, 1024)));
}

/** Work without its picture's file, as a project file and the browser's storage both hold it. */
export type SavedWork = Partial<
  Record<'version' | 'name' | 'edit' | 'faces' | 'firstSvgLayout', unknown>
>;

export function toSaved({ picture, edit, faces, firstSvgLayout }: Work): SavedWork {
  return { version: VERSION, name: picture.name, edit, faces, firstSvgLayout };
}

export const nameOf = ({ name }: SavedWork): string =>
  typeof name === 'string' ? name : 'Untitled';

const hasFirstSvgLayout = (saved: SavedWork): boolean =>
  saved.version === 1 || saved.firstSvgLayout === true;

/** Saved work, on its picture as that has been opened. */
export function workOn(picture: Picture, saved: SavedWork): Work {
  const edit = readEdit(saved.version, saved.edit);
  const faces = readFaces(saved.faces, 'faces');
  if (!isBeforeFifth(saved.version)) return { picture, edit, faces };
  // Before version 5, a project knew its faces by their hides alone, and no WebP was turned upright.
  const ofHides = edit.blurs.flatMap((blur) => faceFoundFor(blur) ?? []);
  return turnedUpright({ picture, edit, faces: mergedFaces(faces ?? [], ofHides) });
}

export async function fromSaved(saved: SavedWork, file: Blob, origin: Origin): Promise<Work> {
  // A damaged edit is refused before its picture is decoded.
  readEdit(saved.version, saved.edit);
  const firstSvgLayout = hasFirstSvgLayout(saved) || undefined;
  const stated = isBeforeFifth(saved.version)
    ? await withStatedEncoding(file, !!firstSvgLayout)
    : file;
  const picture = await openPicture(stated, nameOf(saved), { firstSvgLayout, origin });
  return { ...workOn(picture, saved), firstSvgLayout };
}

export async function writeProject(work: Work): Promise<Blob> {
  const url = await dataUrlOf(work.picture.original);
  const saved = { format: FORMAT, ...toSaved(work), picture: url.slice(url.indexOf(',') + 1) };
  return new Blob([JSON.stringify(saved), '\n'], { type: 'application/json' });
}

function readBase64(text: unknown): Blob {
  let binary;
  try {
    binary = atob(typeof text === 'string' ? text : '');
  } catch (cause) {
    throw new Error('Its picture is not valid base64.', { cause });
  }
  if (!binary) throw new Error('Its picture is missing.');
  return new Blob([new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at))]);
}

/** Parses a project's JSON, and checks its format and its version. */
export async function parseProject(file: Blob): Promise<Record<string, unknown>> {
  checkFileSize(file, MAX_PROJECT_MEGABYTES);
  const text = await textOf(file);
  let saved;
  try {
    saved = JSON.parse(text) as Record<string, unknown>;
  } catch (cause) {
    throw new Error('The project file is damaged or cut off: it is not valid JSON in UTF-8.', {
      cause,
    });
  }
  const { format, version } = saved ?? {};
  if (format !== FORMAT) throw new Error('It is not a picture, nor a project of this editor.');
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(
      `The project is from a newer editor: it has version ${version}, and this one reads up to ${VERSION}.`,
    );
  }
  return saved;
}

export async function readProject(file: Blob): Promise<Work> {
  const saved = await parseProject(file);
  if (saved.pictures)
    throw new Error('It is a part of a set’s project. Open the whole .blurset file.');
  try {
    const work = await fromSaved(saved, readBase64(saved.picture), 'project');
    const note = `${work.picture.note} ${encodingNoteOf(nameOf(saved))}`.trim();
    return { ...work, picture: { ...work.picture, note } };
  } catch (cause) {
    throw new Error(`The project file is damaged. ${(cause as Error).message}`, { cause });
  }
}
