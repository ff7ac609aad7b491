// "Find faces" and "Select person".
import { bitmapShape } from 'fabric-gaussian-blur';
import { hideFaces, prepareToHide, setSubject } from '../model/edits.js';
import { statusOf } from '../model/faces.js';
import type { Face } from '../model/head.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, enable, onClick } from '../page/dom.js';
import { dismiss, showNote, showProblem, showWarning } from '../page/notices.js';
import { Models, type OnProgress } from '../vision/models.js';

function hideAndReport(store: Store, faces: Face[], aim: boolean): void {
  if (aim) store.apply(prepareToHide);
  if (faces.length === 0)
    return showWarning('No faces were found. If there are any, drag over them.');
  const statuses = faces.map((face) => statusOf(face, store.edit));
  const count = (status: string): number => statuses.filter((each) => each === status).length;
  const fresh = faces.filter((_, index) => statuses[index] === 'showing');
  const before = store.edit.blurs.length;
  store.apply(hideFaces, fresh, aim);
  const added = store.edit.blurs.length - before;
  const counts = {
    'Hidden already': count('hidden'),
    'Kept sharp': count('kept'),
    'Showing, because their hide is switched off': count('off'),
    'Showing, because the list is full': fresh.length - added,
  };
  showWarning(
    [
      `Found ${faces.length} ${faces.length === 1 ? 'face' : 'faces'}.`,
      ...Object.entries(counts).flatMap(([state, total]) => (total ? `${state}: ${total}.` : [])),
      'It misses some, so look for the rest and drag over them.',
    ].join(' '),
  );
}

/** Returns a function that gives the promise of the search under way. That rejects if it ends without a result. */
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
    find: (models: Models, picture: Picture) => Promise<T>,
    use: (result: T) => void,
  ): void {
    const stopper = new AbortController();
    const { picture } = store.work;
    const { signal } = stopper;
    const onProgress: OnProgress = (step, done) => {
      if (signal.aborted) return;
      byId('finding-step').textContent =
        step === 'loading' ? 'Loading the model…' : `Looking for ${what}…`;
      byId<HTMLProgressElement>('finding-progress').value = done;
    };
    const done = find(new Models(signal, onProgress), picture).then(async (result) => {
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
    start(
      'faces',
      (models, picture) => models.findFaces(picture),
      (faces) => hideAndReport(store, faces, isUntouched()),
    );
  });
  onClick('select-person', () => {
    const { current } = store;
    start(
      'a person',
      (models, picture) => models.findPerson(picture),
      (matte) => {
        if (!matte)
          showWarning('No person was found: it needs a face that is not too small. Use the lasso.');
        else if (store.apply(setSubject, current, bitmapShape(matte, matte.box)))
          showNote('The person is selected. Check the outline, and mend it with the tools.');
      },
    );
  });
  onClick('stop-finding', () => {
    byId('stage').focus();
    stop();
    showNote('Cancelled. Nothing has changed.');
  });
  store.watch(() => running && running.picture !== store.work.picture && stop());
  return () => running?.done;
}
