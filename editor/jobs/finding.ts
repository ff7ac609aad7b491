// "Find faces", "Find faces in all" and "Select person".
import type { Blur } from '../model/blur.js';
import { setSubject } from '../model/edits.js';
import { applySearch, type SearchUse } from '../model/face-edits.js';
import { statusOf } from '../model/faces.js';
import type { Face } from '../model/head.js';
import { updateAll, withProgress } from '../model/picture-set.js';
import { select } from '../model/selection.js';
import type { State } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Picture, Work } from '../model/work.js';
import type { Opening } from './opening.js';
import type { Search, Searches } from './searches.js';
import type { User } from './user.js';
import { countOf, failuresText, messageOf } from './words.js';

const LOOK_FOR_THE_REST = 'It misses some, so look for the rest and drag over them.';

function reportOn(faces: Face[], before: Work, after: Work): string {
  if (faces.length === 0) return 'No faces were found. If there are any, drag over them.';
  const statuses = faces.map((face) => statusOf(face, before));
  const count = (status: string): number => statuses.filter((each) => each === status).length;
  const counts = {
    'Hidden already': count('hidden'),
    'Kept sharp': count('kept'),
    'Not a face': count('dismissed'),
    'Showing, because their hide is switched off': count('off'),
    'Showing, because the list is full':
      count('showing') - (after.edit.blurs.length - before.edit.blurs.length),
  };
  const details = Object.entries(counts).flatMap(([state, total]) =>
    total ? `${state}: ${total}.` : [],
  );
  return [`Found ${countOf(faces.length, 'face')}.`, ...details, LOOK_FOR_THE_REST].join(' ');
}

export const backgroundOf = ({ current, edit }: Store): Blur | undefined =>
  [...edit.blurs, current].findLast(({ kind }) => kind === 'background');

export type Finding = Record<'findFaces' | 'findAll' | 'selectPerson', () => void>;

export function findingOf(store: Store, searches: Searches, opening: Opening, user: User): Finding {
  const showNote = (text: string): void => user.tell({ text, tone: 'note' });
  const showWarning = (text: string): void => user.tell({ text, tone: 'warning' });
  const showProblem = (text: string): void => user.tell({ text, tone: 'problem' });
  const showFailure = (what: string, cause: unknown): void =>
    showProblem(`The editor could not look for ${what}. Nothing has changed. ${messageOf(cause)}`);

  function useFaces(faces: Face[], picture: Picture, use: SearchUse): void {
    const wasSeen = picture === store.work.picture;
    store.applyTo(picture, (state) => withProgress(applySearch(state, faces, use), { wasSeen }));
  }

  function searchShown<T>({ what, find, use }: Pick<Search<T>, 'what' | 'find' | 'use'>): void {
    const { picture } = store.work;
    const end: Search<T>['end'] = (failures, wasCancelled) => {
      if (failures.has(picture)) showFailure(what, failures.get(picture));
      else if (wasCancelled && store.stateOf(picture)) showNote('Cancelled. Nothing has changed.');
    };
    void searches.run({ what, pictures: () => Promise.resolve([picture]), find, use, end });
  }

  function findFaces(): void {
    const { work, current, set } = store;
    searchShown({
      what: 'faces',
      find: (models, picture) => models.findFaces(picture),
      use(faces, picture) {
        const before = store.work;
        const isStep = store.work === work && store.set.removed === set.removed;
        useFaces(faces, picture, { isStep, aim: isStep && store.current.id === current.id });
        if (picture === store.work.picture) showWarning(reportOn(faces, before, store.work));
      },
    });
  }

  function selectPerson(): void {
    const background = backgroundOf(store);
    if (!background) return;
    if (store.current.id !== background.id) store.apply(select, background);
    searchShown({
      what: 'a person',
      find: (models, picture) => models.findPerson(picture),
      use(person, picture) {
        if (!person)
          showWarning('No person was found: it needs a face that is not too small. Use the lasso.');
        else if (store.applyTo(picture, setSubject, background, person))
          showNote('The person is selected. Check the outline, and mend it with the tools.');
      },
    });
  }

  /**
   * Marks these pictures as waiting. The marks are kept with the work, so that a search that a
   * reload cuts off can go on.
   */
  function queue(states: readonly State[]): void {
    store.applyToSet(updateAll, (state) => {
      const isQueued = states.includes(state);
      return isQueued === !!state.progress.isQueued ? state : withProgress(state, { isQueued });
    });
  }

  function findAll(): void {
    const counts: number[] = [];
    let chosen: readonly State[] = [];
    let hasEnded = false;
    void searches.run({
      what: 'faces',
      async pictures() {
        await opening.whenIdle();
        const { states } = store.set;
        const rest = states.filter(
          ({ progress }) => progress.isQueued || progress.faceCount === undefined,
        );
        chosen = rest.length > 0 ? rest : states;
        if (!hasEnded) queue(chosen);
        return chosen.map(({ work }) => work.picture);
      },
      find: (models, picture) => models.findFaces(picture),
      use(faces, picture) {
        counts.push(faces.length);
        // The settings go to the faces, unless the user has begun on this picture.
        const aim = store.stateOf(picture)?.work.edit.blurs.length === 0;
        useFaces(faces, picture, { aim, isStep: false });
      },
      end(failures, wasCancelled) {
        hasEnded = true;
        if (!chosen.some(({ work }) => store.stateOf(work.picture))) return;
        queue([]);
        const faces = countOf(
          counts.reduce((sum, count) => sum + count, 0),
          'face',
        );
        const done = `${wasCancelled ? 'Cancelled. ' : ''}Found ${faces} in ${countOf(counts.length, 'picture')}.`;
        const named = [...failures].map(([{ name }, cause]): [string, string] => [
          name,
          messageOf(cause),
        ]);
        if (failures.size + counts.length === 0) showNote('Cancelled. Nothing has changed.');
        else if (failures.size === 0) showWarning(`${done} ${LOOK_FOR_THE_REST}`);
        else if (failures.size === chosen.length) showFailure('faces', named[0][1]);
        else showProblem(`${done}\n${failuresText(named, 'searched')}`);
      },
    });
  }

  function offerToGoOn(): void {
    const { length } = store.set.states.filter(({ progress }) => progress.isQueued);
    const text = `The search for faces was cut off, with ${countOf(length, 'picture')} to go.`;
    const offers = [{ label: 'Go on', accept: findAll }];
    const isCutOff = length > 0 && !searches.isRunning;
    const notice = { text, tone: 'warning', offers, onDismiss: () => queue([]) } as const;
    user.pin('search', isCutOff ? notice : undefined);
  }

  store.watch(offerToGoOn);
  searches.watch(offerToGoOn);
  return { findFaces, findAll, selectPerson };
}
