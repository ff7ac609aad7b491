// Keeps the work in this browser, and says so, or says that it cannot.
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import type { Snapshot } from '../model/state.js';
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
  failedInSet:
    'This browser’s storage is refused or full. Export before you leave, because these pictures are not kept:',
};

function forgottenText(spared: number): string {
  const others = spared > 0 ? ` The work of other tabs (${spared}) is still in Recent.` : '';
  return `Forgotten. The picture stays open here until you leave.${others}`;
}

const isSame = (a: Snapshot, b?: Snapshot): boolean =>
  a.work === b?.work && a.progress === b.progress && a.membership === b.membership;

export function connectKeeping(store: Store, storage: Storage, restored: boolean): void {
  /** The sample's work while it is unchanged, which is not worth a place in Recent. */
  let untouched = restored ? undefined : store.work;
  /** Each open picture's state when it was last looked at. */
  let seen = new Map<Picture, Snapshot>([[store.work.picture, store.state]]);
  let lastWarning = '';
  let timer: ReturnType<typeof setTimeout> | undefined;

  function warningText(): string {
    const pictures = store.set.states.map(({ work }) => work.picture);
    const names = pictures.filter((each) => storage.hasFailed(each)).map(({ name }) => `“${name}”`);
    if (names.length === 0) return '';
    return pictures.length === 1 ? TEXTS.failed : `${TEXTS.failedInSet} ${names.join(', ')}.`;
  }

  function stateText(): string {
    if (storage.isForgotten(store.work.picture)) return TEXTS.forgotten;
    return store.work === untouched ? TEXTS.nothing : TEXTS.kept;
  }

  function show(): void {
    const warning = warningText();
    byId('kept').textContent = warning || stateText();
    if (warning && warning !== lastWarning) showProblem(warning);
    lastWarning = warning;
  }

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    storage.flush();
  }

  function keepChanges(): void {
    // Undoing back to an earlier picture does not cost the later one its work.
    for (const [picture, last] of seen) {
      const left = store.state.history.steps.findLast((step) => step.picture === picture);
      if (left && left !== last.work && !store.stateOf(picture))
        storage.keep({ ...last, work: left });
    }
    for (const state of store.set.states) {
      const { picture } = state.work;
      if (isSame(state, seen.get(picture)) || (state.work === untouched && !state.membership))
        continue;
      if (picture === untouched?.picture) untouched = undefined;
      storage.keep({ work: state.work, progress: state.progress, membership: state.membership });
    }
    seen = new Map(store.set.states.map((state) => [state.work.picture, state]));
  }

  show();
  storage.onChange = show;
  store.watch(() => {
    keepChanges();
    if (store.isCommitted) flush();
    else timer ??= setTimeout(flush, DRAG_MS);
  });
  addEventListener('beforeunload', (event) => storage.hasUnwritten && event.preventDefault());
  onClick('forget', () => {
    // Undo can bring back any picture of the history.
    const steps = store.set.states.flatMap(({ history }) => history.steps);
    storage.forgetAll(steps.map(({ picture }) => picture)).then(
      (spared) => showNote(forgottenText(spared)),
      (error: unknown) => showProblem('The kept work could not be deleted.', error),
    );
  });
}
