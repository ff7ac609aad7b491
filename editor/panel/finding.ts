// "Find faces" and "Select person".
import { bitmapShape } from 'fabric-gaussian-blur';
import { byId, enable, onClick } from '../dom.js';
import type { Picture } from '../files/picture.js';
import { hidesOver } from '../heads.js';
import { dismiss, showNote, showProblem, showWarning } from '../notices.js';
import type { Store } from '../store.js';
import type { Face } from '../vision/faces.js';
import { findFaces, findPerson, type Watcher } from '../vision/find.js';

function hideFaces(store: Store, faces: Face[], aim: boolean): void {
  if (faces.length === 0)
    return showWarning('No faces were found. If there are any, drag over them.');
  const hides = faces.map((face) => hidesOver(store.edit, face));
  const fresh = faces.filter((_, index) => hides[index].length === 0);
  const hidden = hides.filter((each) => each.some(({ on }) => on)).length;
  const counts = {
    'Hidden already': hidden,
    'Showing, because their hide is switched off': faces.length - fresh.length - hidden,
    'Showing, because the list is full': fresh.length - store.hideFaces(fresh, aim),
  };
  showWarning(
    [
      `Found ${faces.length} ${faces.length === 1 ? 'face' : 'faces'}.`,
      ...Object.entries(counts).flatMap(([state, count]) => (count ? `${state}: ${count}.` : [])),
      'It misses some, so look for the rest and drag over them.',
    ].join(' '),
  );
}

/** Returns what gives the search that is under way. That rejects if it ends without a result. */
export function connectFinding(store: Store): () => Promise<void> | undefined {
  let running: { stopper: AbortController; picture: Picture; done: Promise<void> } | undefined;

  function show(): void {
    byId('finding').hidden = !running;
    for (const id of ['find-faces', 'select-person']) enable(id, !running);
  }

  function stop(): void {
    running?.stopper.abort();
    running = undefined;
    show();
  }

  /** The editor stays usable meanwhile, so the result waits for the end of a drag. */
  function start<T>(
    what: string,
    find: (picture: Picture, watcher: Watcher) => Promise<T>,
    use: (result: T) => void,
  ): void {
    const [stopper, { picture }] = [new AbortController(), store.work];
    const { signal } = stopper;
    const onProgress: Watcher['onProgress'] = (step, done) => {
      if (signal.aborted) return;
      byId('finding-step').textContent =
        step === 'loading' ? 'Loading the model…' : `Looking for ${what}…`;
      byId<HTMLProgressElement>('finding-progress').value = done;
    };
    const done = find(picture, { signal, onProgress }).then(async (result) => {
      await store.whenCommitted();
      signal.throwIfAborted();
      use(result);
      stop();
    });
    done.catch((error: unknown) => {
      if (signal.aborted) return;
      showProblem(`The editor could not look for ${what}. Nothing has changed.`, error);
      stop();
    });
    running = { stopper, picture, done };
    dismiss();
    onProgress('loading', 0);
    show();
  }

  onClick('find-faces', () => {
    const { work, current } = store;
    const isUntouched = (): boolean => store.work === work && store.current.id === current.id;
    start('faces', findFaces, (faces) => hideFaces(store, faces, isUntouched()));
  });
  onClick('select-person', () => {
    const { current } = store;
    start('a person', findPerson, (matte) => {
      if (!matte)
        showWarning('No person was found: it needs a face that is not too small. Use the lasso.');
      else if (store.setSubject(current, bitmapShape(matte, matte.box)))
        showNote('The person is selected. Check the outline, and mend it with the tools.');
    });
  });
  onClick('stop-finding', () => {
    byId('stage').focus();
    stop();
    showNote('Cancelled. Nothing has changed.');
  });
  store.watch(() => running && running.picture !== store.work.picture && stop());
  return () => running?.done;
}
