// Opening by picker, drop, paste or from Recent, and saving a project.
import { open as openWork } from '../model/steps.js';
import type { Picture, Work } from '../model/work.js';
import { addBlursOf } from '../model/edits.js';
import { onClick } from '../page/dom.js';
import { onFiles, type Arrival } from '../page/intake.js';
import { download, withoutExtension } from '../files/writing.js';
import { openPicture } from '../files/picture.js';
import { isProject, PROJECT_EXTENSION, readProject, writeProject } from '../files/project.js';
import type { Storage } from '../storage/storage.js';
import { showNote, showOffer, showProblem } from '../page/notices.js';
import type { Store } from '../model/store.js';
import { connectRecent } from './recent.js';

async function read(file: File): Promise<Work> {
  if (await isProject(file)) return readProject(file);
  return { picture: await openPicture(file, file.name), edit: { blurs: [] } };
}

async function save({ work }: Store): Promise<void> {
  try {
    download(await writeProject(work), withoutExtension(work.picture.name) + PROJECT_EXTENSION);
    showNote('Project saved. It holds the original picture, unblurred.');
  } catch (error) {
    showProblem('The project could not be saved.', error);
  }
}

export function connectOpening(store: Store, storage: Storage): void {
  let calls = 0;

  /** Of several that overlap, the last call wins. */
  async function show(name: string, readWork: () => Promise<Work>, note = ''): Promise<void> {
    const call = ++calls;
    try {
      const work = await readWork();
      if (call !== calls) return;
      store.apply(openWork, work);
      showNote(`${note} ${work.picture.note}`.trim());
    } catch (error) {
      if (call === calls) showProblem(`“${name}” could not be opened.`, error);
    }
  }

  async function offerKeptWork(picture: Picture): Promise<void> {
    const edit = await storage.earlierEditOf(picture).catch(() => undefined);
    const isShown = (): boolean => store.work.picture === picture;
    if (!edit || !isShown()) return;
    const text = `You have worked on this picture before. ${picture.note}`.trim();
    showOffer(text, 'Restore that work', () => isShown() && store.apply(addBlursOf, edit));
  }

  async function open({ files: [file, ...others] }: Arrival): Promise<void> {
    const note = others.length > 0 ? `Opened the first of ${others.length + 1} files.` : '';
    const before = store.work;
    await show(file.name, () => read(file), note);
    const { picture, edit } = store.work;
    if (picture !== before.picture && edit.blurs.length === 0) await offerKeptWork(picture);
  }

  connectRecent(storage, show);
  onClick('save', () => save(store));
  onFiles((arrival) => void open(arrival));
}
