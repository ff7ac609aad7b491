// Starts the jobs, on the work that this tab had before.
import { setOf } from '../model/picture-set.js';
import { stateOf } from '../model/state.js';
import { Store } from '../model/store.js';
import type { Work } from '../model/work.js';
import { offerEarlierWork } from './earlier-work.js';
import { findingOf, type Finding } from './finding.js';
import { Gaps } from './gaps.js';
import { Keeper } from './keeper.js';
import { keepChanges } from './keeping.js';
import { Opening } from './opening.js';
import { Recent } from './recent.js';
import { Searches, type StartModels } from './searches.js';
import type { Shelf, Tabs } from './shelf.js';
import type { User } from './user.js';
import { messageOf } from './words.js';

export interface Surroundings {
  user: User;
  shelf: Shelf;
  tabs: Tabs;
  startModels: StartModels;
  /** What to show if nothing is kept. */
  openSample: () => Promise<Work>;
}

export interface Jobs {
  user: User;
  store: Store;
  keeper: Keeper;
  recent: Recent;
  opening: Opening;
  gaps: Gaps;
  searches: Searches;
  finding: Finding;
}

export async function startJobs(surroundings: Surroundings): Promise<Jobs> {
  const { user, shelf, tabs, startModels, openSample } = surroundings;
  const keeper = new Keeper(shelf, tabs);
  const recent = new Recent(keeper, tabs, user);
  const restored = await recent.restore();
  const store = new Store(restored ?? setOf(stateOf(await openSample())), (error) =>
    user.tell({
      text: `That is more than the editor can hold: ${messageOf(error)}`,
      tone: 'problem',
    }),
  );
  keepChanges(store, keeper, restored ? undefined : store.work);
  const offer = offerEarlierWork(store, keeper, user);
  const opening = new Opening(store, keeper, user, (pictures) => void offer(pictures));
  const gaps = new Gaps(store, opening, user);
  const searches = new Searches(store, user, startModels);
  const finding = findingOf(store, searches, opening, user);
  if (restored) opening.finishReload();
  return { user, store, keeper, recent, opening, gaps, searches, finding };
}
