// Keeps the work in this browser, and says so, or says that it cannot.
import { byId, onClick } from '../dom.js';
import type { Picture } from '../files/picture.js';
import type { Storage } from '../files/storage.js';
import { showNote, showProblem } from '../notices.js';
import type { Store, Work } from '../store.js';

/** During a drag. A finished step is kept at once. */
const DRAG_MS = 500;

const TEXTS = {
  nothing: 'Your work, with the original picture, will be kept in this browser.',
  kept: 'Your work, with the original picture, is kept in this browser.',
  forgotten: 'This picture is not kept in this browser.',
  failed:
    'Your work is not kept: this browser’s storage is refused or full. Save the project before you leave.',
};

export function connectKeeping(store: Store, storage: Storage, restored: boolean): void {
  const forgotten = new WeakSet<Picture>();
  let state: keyof typeof TEXTS;
  /** The last work that is in storage, or need not be. */
  let settled: Work = store.work;
  let writing = Promise.resolve();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function show(next: typeof state): void {
    state = next;
    byId('kept').textContent = TEXTS[state];
    byId('forget').hidden = state === 'forgotten';
  }

  async function write(): Promise<void> {
    const { work } = store;
    if (work === settled) return;
    try {
      const isForgotten = forgotten.has(work.picture);
      if (!isForgotten) await storage.keep(work);
      settled = work;
      show(isForgotten ? 'forgotten' : 'kept');
    } catch {
      if (state !== 'failed') showProblem(TEXTS.failed);
      show('failed');
    }
  }

  function keep(): void {
    clearTimeout(timer);
    timer = undefined;
    writing = writing.then(write);
  }

  show(restored ? 'kept' : 'nothing');
  store.watch(() => {
    if (store.work === store.committed) keep();
    else timer ??= setTimeout(keep, DRAG_MS);
  });
  addEventListener('beforeunload', (event) => store.work !== settled && event.preventDefault());
  onClick('forget', () => {
    forgotten.add(store.work.picture);
    byId('save').focus();
    writing = writing
      .then(async () => {
        await storage.forget();
        settled = store.work;
        show('forgotten');
        showNote('Forgotten. The picture stays open here until you leave.');
      })
      .catch((error: unknown) => showProblem('The kept work could not be deleted.', error));
  });
}
