// Keeps the work in this browser, and says so, or says that it cannot.
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, onClick } from '../page/dom.js';
import { showNote, showProblem } from '../page/notices.js';
import type { Storage } from '../storage/storage.js';

/** How often the work is kept during a drag. A finished step is kept at once. */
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
  /** The sample is not worth a place until it is changed. */
  let untouched = restored ? undefined : store.work;
  let seen = store.work;
  let warnedOf: Picture | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function stateText(): string {
    const { picture } = store.work;
    if (storage.isForgotten(picture)) return TEXTS.forgotten;
    if (storage.hasFailed(picture)) return TEXTS.failed;
    return store.work === untouched ? TEXTS.nothing : TEXTS.kept;
  }

  function show(): void {
    const text = stateText();
    byId('kept').textContent = text;
    const failed = text === TEXTS.failed ? store.work.picture : undefined;
    if (failed && failed !== warnedOf) showProblem(text);
    warnedOf = failed;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    storage.flush();
  }

  show();
  storage.onChange = show;
  store.watch(() => {
    const { work, history } = store.state;
    // Undoing back to an earlier picture does not cost the later one its work.
    const left = history.steps.findLast(({ picture }) => picture === seen.picture);
    if (left && left !== seen && work.picture !== seen.picture) storage.keep(left);
    if (work !== seen && work !== untouched) {
      if (work.picture === untouched?.picture) untouched = undefined;
      storage.keep(work);
    }
    seen = work;
    if (store.isCommitted) flush();
    else timer ??= setTimeout(flush, DRAG_MS);
  });
  addEventListener('beforeunload', (event) => storage.hasUnwritten && event.preventDefault());
  onClick('forget', () =>
    // Undo can bring back any picture of the history.
    storage.forgetAll(store.state.history.steps.map(({ picture }) => picture)).then(
      (spared) => showNote(forgottenText(spared)),
      (error: unknown) => showProblem('The kept work could not be deleted.', error),
    ),
  );
}
