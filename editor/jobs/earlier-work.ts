// Offers the kept work of files that are opened again.
import { addWork } from '../model/edits.js';
import { withProgress } from '../model/picture-set.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import type { Keeper } from './keeper.js';
import type { EarlierWork } from './shelf.js';
import type { User } from './user.js';

/** Returns the function to call with pictures that were just opened from files. */
export function offerEarlierWork(
  store: Store,
  keeper: Keeper,
  user: User,
): (pictures: Picture[]) => Promise<void> {
  const offered = new WeakMap<Picture, EarlierWork>();

  const onOffer = (): Picture[] =>
    store.set.states.map(({ work }) => work.picture).filter((picture) => offered.has(picture));

  function withdraw(): void {
    for (const picture of onOffer()) offered.delete(picture);
    show();
  }

  function restore(): void {
    for (const picture of onOffer()) {
      const earlier = offered.get(picture) as EarlierWork;
      store.applyTo(picture, (state) => {
        const faceCount = state.progress.faceCount ?? earlier.faceCount;
        return withProgress(addWork(state, earlier), { faceCount });
      });
    }
    withdraw();
  }

  function show(): void {
    const { length } = onOffer();
    const which = store.set.states.length === 1 ? 'this picture' : `${length} of these pictures`;
    const text = `You have worked on ${which} before.`;
    const offers = [{ label: 'Restore that work', accept: restore }];
    user.pin(
      'earlier',
      length ? { text, tone: 'warning', offers, onDismiss: withdraw } : undefined,
    );
  }

  store.watch(show);
  return async (pictures) => {
    const fresh = pictures.filter((each) =>
      store
        .stateOf(each)
        ?.history.steps.some(({ picture, edit }) => picture === each && edit.blurs.length === 0),
    );
    if (fresh.length === 0) return;
    // Storage that cannot be read has nothing to offer.
    const found = await keeper.earlierWorkOn(fresh).catch(() => []);
    for (const [picture, work] of found) offered.set(picture, work);
    show();
  };
}
