// "Find faces" and "Select person".
import { bitmapShape } from 'fabric-gaussian-blur';
import { byId, enable, onClick } from '../dom.js';
import type { Picture } from '../files/picture.js';
import { dismiss, showNote, showProblem, showWarning } from '../notices.js';
import type { Store } from '../store.js';
import { findFaces, findPerson, type Watcher } from '../vision/find.js';

const LOOK = 'It misses some, so look for the rest and drag over them.';

function facesText(found: number, added: number, left: number): string {
  if (found === 0) return 'No faces were found. If there are any, drag over them.';
  const known = found - added - left;
  return [
    `Found ${found} ${found === 1 ? 'face' : 'faces'}.`,
    known > 0 && `${known} of them had a hide already.`,
    left > 0 && `${left} of them are not hidden, because the list is full.`,
    LOOK,
  ]
    .filter(Boolean)
    .join(' ');
}

export function connectFinding(store: Store): void {
  let running: { stopper: AbortController; picture: Picture } | undefined;

  function show(): void {
    byId('finding').hidden = !running;
    for (const id of ['find-faces', 'select-person']) enable(id, !running);
  }

  function stop(): void {
    running?.stopper.abort();
    running = undefined;
    show();
  }

  /** `find` gives what is to be done with its result. The editor stays usable meanwhile. */
  async function run(
    what: string,
    find: (picture: Picture, watcher: Watcher) => Promise<() => void>,
  ): Promise<void> {
    const { stopper, picture } = (running = {
      stopper: new AbortController(),
      picture: store.work.picture,
    });
    const { signal } = stopper;
    const onProgress: Watcher['onProgress'] = (step, done) => {
      if (signal.aborted) return;
      byId('finding-step').textContent =
        step === 'loading' ? 'Loading the model…' : `Looking for ${what}…`;
      byId<HTMLProgressElement>('finding-progress').value = done;
    };
    dismiss();
    onProgress('loading', 0);
    show();
    try {
      const use = await find(picture, { signal, onProgress });
      if (!signal.aborted) use();
    } catch (error) {
      if (!signal.aborted)
        showProblem(`The editor could not look for ${what}. Nothing has changed.`, error);
    }
    if (!signal.aborted) stop();
  }

  onClick('find-faces', () =>
    run('faces', async (picture, watcher) => {
      const faces = await findFaces(picture, watcher);
      return () => {
        const { added, left } = store.hideFaces(faces);
        showWarning(facesText(faces.length, added, left));
      };
    }),
  );
  onClick('select-person', () => {
    const { id } = store.current;
    return run('a person', async (picture, watcher) => {
      const matte = await findPerson(picture, watcher);
      return () => {
        if (!matte)
          return showNote(
            'No person was found: a face must be in view. Outline the subject with the lasso.',
          );
        if (store.setSubject(id, bitmapShape(matte, matte.box)))
          showNote(
            'The person is selected. Mend the outline with the brush, the eraser or the lasso.',
          );
      };
    });
  });
  onClick('stop-finding', () => {
    byId('stage').focus();
    stop();
    showNote('Cancelled. Nothing has changed.');
  });
  store.watch(() => running && running.picture !== store.work.picture && stop());
}
