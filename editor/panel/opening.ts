// Opening by picker, drop or paste, and saving a project.
import { byId, onClick } from '../dom.js';
import { download, withoutExtension } from '../files/writing.js';
import { openPicture } from '../files/picture.js';
import { isProject, PROJECT_EXTENSION, readProject, writeProject } from '../files/project.js';
import { showNote, showProblem } from '../notices.js';
import type { Store, Work } from '../store.js';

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

export function connectOpening(store: Store): void {
  let newest: File | undefined;

  async function open(files: FileList | null | undefined): Promise<void> {
    const [file, ...others] = files ?? [];
    if (!file) return;
    newest = file;
    try {
      const work = await read(file);
      if (file !== newest) return;
      store.open(work);
      showNote(
        `${others.length > 0 ? `Opened the first of ${others.length + 1} files.` : ''} ${work.picture.note}`.trim(),
      );
    } catch (error) {
      if (file === newest) showProblem(`“${file.name}” could not be opened.`, error);
    }
  }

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
