// "Keep this face", "Not a face" and "Make all solid".
import { hidesOf, keptFacesOf, namesOf, type Blur } from '../model/blur.js';
import { makeAllSolid } from '../model/edits.js';
import { dismissFace, keepFace } from '../model/face-edits.js';
import { faceUnder, hidesOver } from '../model/faces.js';
import type { Store } from '../model/store.js';
import { byId, onClick } from '../page/dom.js';
import { dismiss, showWarning } from '../page/notices.js';

export function connectHides(store: Store): void {
  function warnOfCoveredFaces(): void {
    const { edit } = store;
    const names = namesOf(edit);
    const nameOf = (blur: Blur): string => names[edit.blurs.indexOf(blur)];
    const sentences = keptFacesOf(edit).flatMap((kept) => {
      const covers = new Intl.ListFormat('en-GB').format(hidesOver(kept, edit).map(nameOf));
      return covers ? `${nameOf(kept)} is kept, but a part of it lies under ${covers}.` : [];
    });
    if (sentences.length > 0) showWarning(sentences.join(' '));
    else dismiss();
  }

  onClick('not-a-face', () => {
    const face = faceUnder(store.current);
    byId('stage').focus();
    if (face) store.apply(dismissFace, face);
  });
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
    byId('face-acts').hidden = !state.target.selected || !faceUnder(current);
    byId('keep-face').ariaPressed = String(current.kept);
    const hides = hidesOf(edit);
    byId('all-solid').hidden = hides.length < 2 || hides.every(({ solid }) => solid);
  });
}
