// Opening by picker, drop, paste or from Recent, and saving a project.
import { open as openWork } from '../model/steps.js';
import { type Work } from '../model/work.js';
import { byId, onClick } from '../page/dom.js';
import { download, withoutExtension } from '../files/writing.js';
import { openPicture } from '../files/picture.js';
import { isProject, PROJECT_EXTENSION, readProject, writeProject } from '../files/project.js';
import type { Storage } from '../storage/storage.js';
import { showNote, showProblem } from '../page/notices.js';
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

  async function open(files: FileList | null | undefined): Promise<void> {
    const [file, ...others] = files ?? [];
    const note = others.length > 0 ? `Opened the first of ${others.length + 1} files.` : '';
    if (file) await show(file.name, () => read(file), note);
  }

  connectRecent(storage, show);
  const picker = byId<HTMLInputElement>('picker');
  onClick('open', () => picker.click());
  onClick('save', () => save(store));
  picker.addEventListener('change', () => {
    void open(picker.files);
    // So that picking the same file again is a change too.
    picker.value = '';
  });
  addEventListener('paste', (event) => void open(event.clipboardData?.files));
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, (event) => {
      // Also for a dropped link, which would take the page away.
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') void open(event.dataTransfer?.files);
    });
  }
}
