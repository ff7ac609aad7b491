import { putBack, removeShown } from '../model/picture-set.js';
import type { Store } from '../model/store.js';
import type { Keeper } from './keeper.js';
import type { User } from './user.js';
import { messageOf } from './words.js';

/** Takes the picture on show out of its set, and deletes its kept work. Undo brings both back. */
export function takeOut(store: Store, keeper: Keeper, user: User): void {
  const { picture } = store.work;
  if (!store.applyToSet(removeShown)) return;
  keeper.discard(picture).catch((error: unknown) => {
    const text = `“${picture.name}” could not be deleted from this browser’s storage.`;
    user.tell({ text: `${text} ${messageOf(error)}`, tone: 'problem' });
  });
  const offers = [{ label: 'Put it back', accept: () => store.applyToSet(putBack) }];
  user.tell({ text: `“${picture.name}” is out of the set.`, tone: 'warning', offers });
}
