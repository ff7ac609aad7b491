// The project file. docs/editor.md describes its format.
import { checkEdit, MODES, type Edit } from '../edit.js';
import type { Work } from '../store.js';
import { dataUrlOf, textOf } from './blobs.js';
import { checkFileSize, MAX_PROJECT_MEGABYTES } from './limits.js';
import { openPicture } from './picture.js';

const FORMAT = 'fabric-gaussian-blur-project';
const VERSION = 1;

export const PROJECT_EXTENSION = '.blur.json';

export async function isProject(file: Blob): Promise<boolean> {
  return /^\s*\{/.test(await textOf(file.slice(0, 1024)));
}

export async function writeProject({ picture, edit }: Work): Promise<Blob> {
  const url = await dataUrlOf(picture.original);
  const saved = {
    format: FORMAT,
    version: VERSION,
    name: picture.name,
    edit,
    picture: url.slice(url.indexOf(',') + 1),
  };
  return new Blob([JSON.stringify(saved), '\n'], { type: 'application/json' });
}

const isOf =
  (type: string) =>
  (value: unknown): boolean =>
    typeof value === type;
const isListOf =
  (...types: string[]) =>
  (value: unknown): boolean =>
    Array.isArray(value) &&
    value.every((shape: { type?: string } | null) => types.includes(shape?.type ?? ''));

/** No field has a default, because a missing one could mean a sharp picture. */
const FIELDS: Record<keyof Edit, (value: unknown) => boolean> = {
  mode: (value) => MODES.some((mode) => mode === value),
  radius: Array.isArray,
  linked: isOf('boolean'),
  edge: isOf('string'),
  quality: isOf('string'),
  linearLight: isOf('boolean'),
  regions: isListOf('rect', 'ellipse'),
  strokes: isListOf('stroke'),
  feather: (value) => typeof value === 'number' && value >= 0,
  invert: isOf('boolean'),
  focus: (value) => typeof value === 'object' && value !== null,
};

function readEdit(saved: unknown): Edit {
  const entries = Object.entries(FIELDS).map(([field, isValid]) => {
    const value = (saved as Record<string, unknown> | undefined)?.[field];
    if (!isValid(value)) throw new Error(`Its setting “${field}” is missing or invalid.`);
    return [field, value];
  });
  const edit = Object.fromEntries(entries) as Edit;
  checkEdit(edit);
  return edit;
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

export async function readProject(file: Blob): Promise<Work> {
  checkFileSize(file, MAX_PROJECT_MEGABYTES);
  const text = await textOf(file);
  let saved;
  try {
    saved = JSON.parse(text) as Record<string, unknown>;
  } catch (cause) {
    throw new Error('The project file is damaged or cut off: it is not valid JSON.', { cause });
  }
  const { format, version, name } = saved;
  if (format !== FORMAT) throw new Error('It is not a picture, nor a project of this editor.');
  if (typeof version === 'number' && version > VERSION) {
    throw new Error(
      `The project is from a newer editor: it has version ${version}, and this one reads up to ${VERSION}.`,
    );
  }
  try {
    if (version !== VERSION) throw new Error('Its version is missing or invalid.');
    const edit = readEdit(saved.edit);
    return {
      edit,
      picture: await openPicture(
        readBase64(saved.picture),
        typeof name === 'string' ? name : 'Untitled',
      ),
    };
  } catch (cause) {
    throw new Error(`The project file is damaged. ${(cause as Error).message}`, { cause });
  }
}
