// "Keep this face" and "Make all solid".
import { hidesOf, keptFacesOf } from '../model/blur.js';
import { keepFace, makeAllSolid } from '../model/edits.js';
import { isStillCovered } from '../model/faces.js';
import { headIn } from '../model/head.js';
import type { Store } from '../model/store.js';
import { byId, onClick } from '../page/dom.js';
import { dismiss, showWarning } from '../page/notices.js';

export function connectHides(store: Store): void {
  function warnOfCoveredFaces(): void {
    const { edit } = store;
    if (!keptFacesOf(edit).some((kept) => isStillCovered(kept, edit))) return dismiss();
    showWarning(
      'Another hide covers a part of a kept face: a solid one, one that you drew, or that of a face right on it.',
    );
  }

  onClick('keep-face', () => {
    store.apply(keepFace, store.current, !store.current.kept);
    warnOfCoveredFaces();
  });
  onClick('all-solid', () => {
    byId('solid').focus();
    store.apply(makeAllSolid);
    warnOfCoveredFaces();
  });
  store.watch(() => {
    const { state, current, edit } = store;
    byId('keep-face').hidden = !state.target.selected || !headIn(current);
    byId('keep-face').ariaPressed = String(current.kept);
    const hides = hidesOf(edit);
    byId('all-solid').hidden = hides.length < 2 || hides.every(({ solid }) => solid);
  });
}
