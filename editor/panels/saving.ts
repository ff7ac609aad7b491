// "Save project": the picture on show, or its whole set.
import { blobOf } from '../files/archive.js';
import { PROJECT_EXTENSION, writeProject } from '../files/project.js';
import { SET_EXTENSION, writeSetProject } from '../files/set-project.js';
import { download, withoutExtension } from '../files/writing.js';
import type { Jobs } from '../jobs/jobs.js';
import { countOf } from '../jobs/words.js';
import { memberCountOf, type PictureSet } from '../model/picture-set.js';
import { define } from '../page/commands.js';
import { placeOnDisk } from '../page/disk.js';
import { refuseInvalidLength } from '../page/length-control.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { showProgress, withProgress } from '../page/progress-dialog.js';

async function saveSet(set: PictureSet, stopper: AbortController): Promise<void> {
  const pictures = set.states.map(({ work }) => work.picture);
  const name = `${withoutExtension(pictures[0].name)} and ${memberCountOf(set) - 1} more${SET_EXTENSION}`;
  const size = pictures.reduce((sum, { original }) => sum + original.size, 0);
  const file = await placeOnDisk(name, size, stopper);
  showProgress('Saving…');
  if (file) await file.write(writeSetProject(set), stopper.signal);
  else {
    const blob = await blobOf(writeSetProject(set), 'application/octet-stream');
    stopper.signal.throwIfAborted();
    download(blob, name);
  }
  const saved = `Project saved. It holds ${countOf(pictures.length, 'original picture')}, unblurred.`;
  if (set.absent.length === 0) showNote(saved);
  else showWarning(`${saved} It lacks ${countOf(set.absent.length, 'file')} of the set.`);
}

export function connectSaving({ store, opening }: Jobs): void {
  async function save(stopper: AbortController): Promise<void> {
    await opening.whenIdle();
    stopper.signal.throwIfAborted();
    const { work, set } = store;
    if (memberCountOf(set) > 1) return saveSet(set, stopper);
    download(await writeProject(work), withoutExtension(work.picture.name) + PROJECT_EXTENSION);
    showNote('Project saved. It holds the original picture, unblurred.');
  }

  define('save', async () => {
    if (refuseInvalidLength()) return;
    showProgress('Opening…');
    await withProgress((stopper) => opening.between(stopper.signal, () => save(stopper)), {
      onCancel: () => showNote('The project was not saved.'),
      onError: (error) => showProblem('The project could not be saved.', error),
    });
  });
}
