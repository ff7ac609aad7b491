// Hands every change of the open pictures to the keeper.
import type { Absentee } from '../model/picture-set.js';
import { isSameSnapshot, type Snapshot } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Picture, Work } from '../model/work.js';
import type { Keeper } from './keeper.js';

/** How often the work is kept during a drag. A finished step is kept at once. */
const DRAG_MS = 500;

/** `sample` is work that is not worth a place in Recent until it is changed. */
export function keepChanges(store: Store, keeper: Keeper, sample?: Work): void {
  let untouched = sample;
  /** Each open picture's state when it was last looked at. */
  let seen = new Map<Picture, Snapshot>();
  if (keeper.has(store.state)) seen.set(store.work.picture, store.state);
  const seenAbsent = new WeakSet<Absentee>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    void keeper.flush();
  }

  function noteChanges(): void {
    for (const absentee of store.set.absent) {
      if (!absentee.isKept && !seenAbsent.has(absentee)) keeper.holdPlace(absentee);
      seenAbsent.add(absentee);
    }
    // Undoing back to an earlier picture does not cost the later one its work.
    const open = new Set(store.set.states.map(({ work }) => work.picture));
    for (const [picture, last] of seen) {
      if (open.has(picture)) continue;
      const left = store.state.history.steps.findLast((step) => step.picture === picture);
      if (left && left !== last.work) keeper.keep({ ...last, work: left });
    }
    for (const state of store.set.states) {
      const { work, progress, membership } = state;
      if (work === untouched || isSameSnapshot(state, seen.get(work.picture))) continue;
      // The picture on show is written in any case, which makes its entry the newest.
      if (!seen.has(work.picture) && state !== store.state && keeper.has(state)) continue;
      if (work.picture === untouched?.picture) untouched = undefined;
      keeper.keep({ work, progress, membership });
    }
    seen = new Map(store.set.states.map((state) => [state.work.picture, state]));
  }

  store.watch(() => {
    noteChanges();
    if (store.isCommitted) flush();
    else timer ??= setTimeout(flush, DRAG_MS);
  });
}
