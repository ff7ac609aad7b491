// Export, Copy and Share.
import { download } from '../files/writing.js';
import { leaksOf } from '../model/review.js';
import type { Picture } from '../model/work.js';
import { copyPng } from '../page/clipboard.js';
import { define } from '../page/commands.js';
import { byId, onClick } from '../page/dom.js';
import { refuseInvalidLength } from '../page/length-control.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { showProgress, whenAccepted, withProgress } from '../page/progress-dialog.js';
import { exportOf, type ExportFormat } from '../rendering/export.js';
import { warningOf, type Way } from './review-question.js';
import { reviewedWork, type Reviewer } from './review.js';

const NOT_CLEARED = 'The clipboard still holds what it held before.';
const WORDS = {
  Export: { done: 'exported', cancelled: 'Export cancelled.' },
  Copy: { done: 'copied', cancelled: 'Nothing was copied.' },
  Share: { done: 'shared', cancelled: 'Not shared.' },
};
/** Chromium refuses to share more, with the same error as for a click that is too long ago. */
const MAX_SHARED_MEBIBYTES = 'userAgentData' in navigator ? 50 : Infinity;

/** Takes a file to where it should go, and returns the note to show. */
type Deliver = (file: Promise<File>) => Promise<string>;

const showStep = (done: number): void =>
  done < 1 ? showProgress('Blurring…', done) : showProgress('Encoding…');

const isNamed = (error: unknown, name: string): boolean => (error as Error).name === name;

export function connectExporting(
  reviewer: Reviewer,
  formatOf: (picture: Picture) => ExportFormat,
): void {
  /** What the user must know if the file does not get to where it should. */
  let ifUnfinished = '';
  let wantedType = '';

  /**
   * Renders the picture on show. `deliver` is called at once, because the clipboard is only open
   * during the click.
   */
  async function render(
    act: Way['act'],
    deliver: Deliver,
    stopper: AbortController,
  ): Promise<void> {
    const reviewed = reviewedWork(reviewer, { act }, stopper);
    const file = reviewed.then(([work]) => {
      showStep(0);
      const format = act === 'Copy' ? { type: 'image/png' } : formatOf(work.picture);
      wantedType = format.type;
      return exportOf(work, format, { signal: stopper.signal, onProgress: showStep });
    });
    const delivered = deliver(file);
    // If the delivery fails early, as without a clipboard, that is told after the question.
    delivered.catch(() => undefined);
    await file;
    const [[work], note] = await Promise.all([reviewed, delivered]);
    const warning = warningOf(leaksOf(work));
    const text = [note, warning, work.picture.losses].filter(Boolean).join(' ');
    (warning ? showWarning : showNote)(text);
  }

  async function write(act: Way['act'], deliver: Deliver): Promise<void> {
    const { done, cancelled } = WORDS[act];
    if (refuseInvalidLength(act === 'Copy' ? `${cancelled} ${NOT_CLEARED}` : '')) return;
    ifUnfinished = '';
    await withProgress((stopper) => render(act, deliver, stopper), {
      onCancel: () =>
        (ifUnfinished ? showWarning : showNote)(`${cancelled} ${ifUnfinished}`.trim()),
      onError: (error) =>
        showProblem(`The picture could not be ${done}. ${ifUnfinished}`.trim(), error),
    });
  }

  async function save(rendering: Promise<File>): Promise<string> {
    const file = await rendering;
    download(file, file.name);
    const isOther = file.type !== wantedType;
    return `${isOther ? 'This browser cannot write that format. ' : ''}Exported “${file.name}”.`;
  }

  async function copy(file: Promise<File>): Promise<string> {
    await copyPng(file, () => (byId('export-caution').textContent = ifUnfinished = NOT_CLEARED));
    return 'Copied, at full size.';
  }

  async function share(rendering: Promise<File>): Promise<string> {
    const file = await rendering;
    const mebibytes = Math.ceil(file.size / 2 ** 20);
    if (mebibytes > MAX_SHARED_MEBIBYTES) {
      const text = `The file has ${mebibytes} MiB, and this browser shares at most ${MAX_SHARED_MEBIBYTES}.`;
      await whenAccepted(text, 'Export it');
      return save(rendering);
    }
    const data = { files: [file] };
    const afterAnotherClick = async (error: unknown): Promise<void> => {
      // The first click counts for a few seconds only.
      if (!isNamed(error, 'NotAllowedError')) throw error;
      await whenAccepted('The picture is ready.', 'Share now');
      await navigator.share(data);
    };
    try {
      await navigator.share(data).catch(afterAnotherClick);
      return 'Shared.';
    } catch (error) {
      if (isNamed(error, 'AbortError')) return WORDS.Share.cancelled;
      throw error;
    }
  }

  define('export', () => write('Export', save));
  define('copy', () => write('Copy', copy));
  onClick('share', () => write('Share', share));
  const probe = new File([], 'picture.png', { type: 'image/png' });
  byId('share').hidden = !navigator.canShare?.({ files: [probe] });
}
