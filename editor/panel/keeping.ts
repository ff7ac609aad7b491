// Keeps the work in this browser, and says so, or says that it cannot.
import { byId, onClick } from '../dom.js';
import type { Picture } from '../files/picture.js';
import type { Work } from '../files/project.js';
import type { Storage } from '../kept/storage.js';
import { showNote, showProblem } from '../notices.js';
import type { Store } from '../store.js';

/** During a drag. A finished step is kept at once. */
const DRAG_MS = 500;

const TEXTS = {
  nothing: 'Your work, with the original picture, will be kept in this browser.',
  kept: 'Your work, with the original picture, is kept in this browser.',
  forgotten: 'This picture is not kept in this browser.',
  failed:
    'Your work is not kept: this browser’s storage is refused or full. Save the project before you leave.',
};

function forgottenText(spared: number): string {
  const others = spared > 0 ? ` The work of other tabs (${spared}) is still in Recent.` : '';
  return `Forgotten. The picture stays open here until you leave.${others}`;
}

export function connectKeeping(store: Store, storage: Storage, restored: boolean): void {
  /** The newest work on each picture, until it is in storage. */
  const unkept = new Map<Picture, Work>();
  const failed = new WeakSet<Picture>();
  /** The sample is not worth a place until it is changed. */
  let untouched = restored ? undefined : store.work;
  let seen = store.work;
  let writing = Promise.resolve();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function show(): void {
    const { picture } = store.work;
    if (storage.isForgotten(picture)) byId('kept').textContent = TEXTS.forgotten;
    else if (failed.has(picture)) byId('kept').textContent = TEXTS.failed;
    else byId('kept').textContent = store.work === untouched ? TEXTS.nothing : TEXTS.kept;
  }

  async function write(): Promise<void> {
    for (const [picture, work] of [...unkept]) {
      try {
        await storage.keep(work);
        failed.delete(picture);
        if (unkept.get(picture) === work) unkept.delete(picture);
      } catch {
        if (!failed.has(picture)) showProblem(TEXTS.failed);
        failed.add(picture);
      }
    }
    show();
  }

  function keep(): void {
    clearTimeout(timer);
    timer = undefined;
    writing = writing.then(write);
  }

  show();
  storage.onForget = keep;
  store.watch(() => {
    const { work } = store;
    // Undoing back to an earlier picture does not cost the later one its work.
    const left = store.steps.findLast(({ picture }) => picture === seen.picture);
    if (left && left !== seen && work.picture !== seen.picture) unkept.set(left.picture, left);
    if (work !== seen && work !== untouched) {
      if (work.picture === untouched?.picture) untouched = undefined;
      // The picture on show comes last, so that it is the one that the tab claims.
      unkept.delete(work.picture);
      unkept.set(work.picture, work);
    }
    seen = work;
    if (work === store.committed) keep();
    else timer ??= setTimeout(keep, DRAG_MS);
  });
  addEventListener('beforeunload', (event) => unkept.size > 0 && event.preventDefault());
  onClick('forget', () =>
    // Undo can bring back any picture of the history.
    storage.forgetAll([...store.steps.map(({ picture }) => picture), ...unkept.keys()]).then(
      (spared) => showNote(forgottenText(spared)),
      (error: unknown) => showProblem('The kept work could not be deleted.', error),
    ),
  );
}
