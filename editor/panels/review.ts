// Every way out of the editor gets its work from here, so none can skip the review.
import type { Box } from 'fabric-gaussian-blur';
import type { Jobs } from '../jobs/jobs.js';
import { dismissFace, prepareToHide } from '../model/face-edits.js';
import { mend } from '../model/mending.js';
import { indexOf, showPicture } from '../model/picture-set.js';
import type { Leak } from '../model/review.js';
import { deselect, select } from '../model/selection.js';
import type { State } from '../model/state.js';
import { commit } from '../model/steps.js';
import type { Picture, Work } from '../model/work.js';
import { showProgress, withoutProgress } from '../page/progress-dialog.js';
import { askAbout, verdictsOn, type Way } from './review-question.js';

export interface Reviewer extends Jobs {
  /** Brings a part of the picture on show into view. */
  reveal: (box: Box) => void;
}

function leadTo({ store, reveal }: Reviewer, picture: Picture, leak?: Leak): void {
  store.applyToSet(showPicture, indexOf(store.set, picture));
  if (leak?.hide) store.apply(select, leak.hide);
  else store.apply((state) => prepareToHide(deselect(state)));
  if (leak) reveal(leak.box);
}

async function untilCleared(
  reviewer: Reviewer,
  way: Way,
  stopper: AbortController,
): Promise<Work[]> {
  const { store, searches, opening, gaps, finding } = reviewer;
  for (;;) {
    showProgress('Opening…');
    if (way.takesAll) await opening.whenIdle();
    stopper.signal.throwIfAborted();
    showProgress('Waiting for the search…');
    await (way.takesAll ? searches.whenIdle() : searches.resultFor(store.work.picture));
    stopper.signal.throwIfAborted();
    store.apply(commit);
    const states: readonly State[] = way.takesAll ? store.set.states : [store.state];
    const works = states.map(({ work }) => work);
    const verdicts = verdictsOn(states, way);
    const missing = way.takesAll ? gaps.notices : [];
    if (verdicts.length + missing.length === 0) return works;
    const answer = await withoutProgress(() => askAbout(verdicts, missing, way, store.set));
    if (answer?.act === 'go on') return works;
    if (answer?.act === 'mend') for (const { picture } of works) store.applyTo(picture, mend);
    if (answer?.act === 'dismiss') store.applyTo(answer.picture, dismissFace, answer.face);
    if (answer?.act === 'search') finding.findAll();
    if (answer?.act === 'accept') await answer.offer.accept();
    if (answer?.act === 'show') leadTo(reviewer, answer.picture, answer.leak);
    if (!answer || answer.act === 'show') stopper.abort();
    stopper.signal.throwIfAborted();
  }
}

/**
 * The work to write: the very work that was judged, once nothing shows in it or the user has said to
 * go on. It waits for pictures that are being opened, and keeps later ones waiting. Aborts `stopper`,
 * and rejects, if the user turns back.
 */
export function reviewedWork(
  reviewer: Reviewer,
  way: Way,
  stopper: AbortController,
): Promise<Work[]> {
  showProgress('Opening…');
  return reviewer.opening.between(stopper.signal, () => untilCleared(reviewer, way, stopper));
}
