// "Save project".
import { PROJECT_EXTENSION, writeProject } from '../files/project.js';
import { download, withoutExtension } from '../files/writing.js';
import type { Store } from '../model/store.js';
import { onClick } from '../page/dom.js';
import { refuseInvalidLength } from '../page/length-control.js';
import { showNote, showProblem } from '../page/notices.js';

export function connectSaving(store: Store): void {
  onClick('save', async () => {
    if (refuseInvalidLength()) return;
    const { work } = store;
    try {
      download(await writeProject(work), withoutExtension(work.picture.name) + PROJECT_EXTENSION);
      showNote('Project saved. It holds the original picture, unblurred.');
    } catch (error) {
      showProblem('The project could not be saved.', error);
    }
  });
}
