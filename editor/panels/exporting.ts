// Export, Copy and Share.
import { download } from '../files/writing.js';
import { failingHidesOf } from '../model/drawing.js';
import type { Store } from '../model/store.js';
import type { Picture, Work } from '../model/work.js';
import { byId, onClick } from '../page/dom.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { closeProgress, openProgress, showProgress } from '../page/progress-dialog.js';
import { exportOf, type Format } from '../rendering/export.js';
import { afterReview } from './review.js';
import type { Searches } from './searches.js';

const NOT_CLEARED = 'The clipboard still holds what it held before.';

const showStep = (done: number): void =>
  done < 1 ? showProgress('Blurring…', done) : showProgress('Encoding…');

function warningFor({ edit }: Work): string {
  const say = ({ length }: unknown[], state: string): string =>
    length === 0 ? '' : `${length === 1 ? 'One hide is' : `${length} hides are`} ${state}. `;
  const hides = failingHidesOf(edit);
  const off = hides.filter(({ on }) => !on);
  const weak = hides.filter(({ on }) => on);
  const text = say(off, 'switched off, so the picture shows what is there');
  return (text + say(weak, 'only lightly blurred')).trim();
}

const isNamed = (error: unknown, name: string): boolean => (error as Error).name === name;

export function connectExporting(
  store: Store,
  searches: Searches,
  formatOf: (picture: Picture) => Format,
): void {
  const shareNow = byId('share-now');
  const chosenFormat = (): Format => formatOf(store.work.picture);
  /** What the user must know if the file does not get to where it should. */
  let ifUnfinished = '';

  /**
   * Renders the picture on show and hands it to `deliver`, which returns the note to show.
   * `deliver` is called at once, because the clipboard is only open during the click.
   */
  async function write(
    format: Format,
    verb: string,
    deliver: (file: Promise<File>) => Promise<string>,
  ): Promise<void> {
    ifUnfinished = '';
    const signal = openProgress(() =>
      (ifUnfinished ? showWarning : showNote)(`Export cancelled. ${ifUnfinished}`.trim()),
    );
    const { picture } = store.work;
    // The result of a search that is under way must be in the file.
    const work = searches.resultFor(picture).then(() => {
      const state = store.stateOf(picture);
      if (!state) throw new Error('Another picture was opened meanwhile.');
      return state.work;
    });
    const file = work.then((each) => {
      if (!signal.aborted) showStep(0);
      return exportOf(each, format, { signal, onProgress: showStep });
    });
    try {
      const [written, , note] = await Promise.all([work, file, deliver(file)]);
      const warning = warningFor(written);
      const { losses } = written.picture;
      (warning ? showWarning : showNote)([note, warning, losses].filter(Boolean).join(' '));
    } catch (error) {
      if (signal.aborted) return;
      showProblem(`The picture could not be ${verb}. ${ifUnfinished}`.trim(), error);
    }
    closeProgress();
  }

  async function save(rendering: Promise<File>): Promise<string> {
    const file = await rendering;
    download(file, file.name);
    const isOther = file.type !== chosenFormat().type;
    return `${isOther ? 'This browser cannot write that format. ' : ''}Exported “${file.name}”.`;
  }

  async function copy(file: Promise<File>): Promise<string> {
    const { clipboard } = navigator;
    // The clipboard often holds the very screenshot that is being redacted.
    const clear = (): Promise<boolean | undefined> =>
      Promise.resolve(clipboard?.writeText?.('').then(() => true)).catch(() => false);
    function writeFile(): Promise<void> | undefined {
      const writing = clipboard?.write?.([new ClipboardItem({ 'image/png': file })]);
      writing?.catch(() => undefined);
      return writing;
    }
    const cleared = clear();
    // Nothing is awaited before the write, because Safari takes one only within the click.
    let written = writeFile();
    if (!(await cleared)) {
      // In Firefox a write cancels the one before it, but the click counts for long enough to do
      // both in turn.
      if (await clear()) written = writeFile();
      else byId('export-caution').textContent = ifUnfinished = NOT_CLEARED;
    }
    if (written === undefined) throw new Error('This page has no clipboard: export it instead.');
    await written;
    return 'Copied, at full size.';
  }

  async function share(rendering: Promise<File>): Promise<string> {
    const data = { files: [await rendering] };
    const afterAnotherClick = async (error: unknown): Promise<void> => {
      // The first click counts for a few seconds only.
      if (!isNamed(error, 'NotAllowedError')) throw error;
      showProgress('The picture is ready.', 1);
      shareNow.hidden = false;
      shareNow.focus();
      await new Promise((resolve) => (shareNow.onclick = resolve));
      await navigator.share(data);
    };
    try {
      await navigator.share(data).catch(afterAnotherClick);
      return 'Shared.';
    } catch (error) {
      if (isNamed(error, 'AbortError')) return 'Not shared.';
      throw error;
    }
  }

  const notCopied = (): void => showWarning(`Nothing was copied. ${NOT_CLEARED}`);
  onClick('export', () => afterReview(store, () => void write(chosenFormat(), 'exported', save)));
  onClick('copy', () =>
    afterReview(store, () => void write({ type: 'image/png' }, 'copied', copy), notCopied),
  );
  onClick('share', () => afterReview(store, () => void write(chosenFormat(), 'shared', share)));
  const probe = new File([], 'picture.png', { type: 'image/png' });
  byId('share').hidden = !navigator.canShare?.({ files: [probe] });
}
