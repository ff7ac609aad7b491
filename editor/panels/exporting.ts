// Export, Copy and Share.
import { byId, onClick } from '../page/dom.js';
import { failingHidesOf } from '../model/drawing.js';
import type { Work } from '../model/work.js';
import { download, encode, withoutExtension } from '../files/writing.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { withResult } from '../rendering/result.js';
import type { Store } from '../model/store.js';
import { connectFormat, type Format } from './format.js';
import { afterReview } from './review.js';

const EXTENSIONS: Record<string, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/webp': 'webp',
};
/** Beyond this, Chromium crops a WebP without a word. */
const MAX_WEBP_SIDE = 16_383;
const NOT_CLEARED = 'The clipboard still holds what it held before.';

/** Without `done`, the bar shows only that work goes on. */
function showProgress(step: string, done?: number): void {
  byId('export-step').textContent = step;
  if (done === undefined) byId('export-progress').removeAttribute('value');
  else byId<HTMLProgressElement>('export-progress').value = done;
}

async function render(work: Work, { type, quality }: Format, signal: AbortSignal): Promise<File> {
  const { width, height, name } = work.picture;
  if (type === 'image/webp' && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw new RangeError(
      `WebP holds at most ${MAX_WEBP_SIDE} pixels a side, and this picture is ${width} × ${height}.`,
    );
  }
  const onProgress = (done: number): void => showProgress('Blurring…', done);
  signal.throwIfAborted();
  onProgress(0);
  const blob = await withResult(work, { signal, onProgress }, (draw) => {
    showProgress('Encoding…');
    const flattened = (context: CanvasRenderingContext2D): void => {
      context.fillStyle = 'white';
      if (type === 'image/jpeg') context.fillRect(0, 0, width, height);
      draw(context);
    };
    return encode(work.picture, type, flattened, quality);
  });
  signal.throwIfAborted();
  const extension = EXTENSIONS[blob.type];
  return new File([blob], `${withoutExtension(name)}-blurred.${extension}`, { type: blob.type });
}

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

/** `search` gives the model's job that is under way, whose result must be in the file. */
export function connectExporting(store: Store, search: () => Promise<void> | undefined): void {
  const dialog = byId<HTMLDialogElement>('exporting');
  const caution = byId('export-caution');
  const shareNow = byId('share-now');
  const chosenFormat = connectFormat(store);
  let stopper: AbortController | undefined;
  /** What the user must know if the file does not get to where it should. */
  let ifUnfinished = '';

  function cancel(): void {
    stopper?.abort();
    dialog.close();
    (ifUnfinished ? showWarning : showNote)(`Export cancelled. ${ifUnfinished}`.trim());
  }

  onClick('cancel', cancel);
  dialog.addEventListener('cancel', cancel);

  /** `deliver` is called at once, because the clipboard is only open during the click. It gives a note. */
  async function write(
    format: Format,
    verb: string,
    deliver: (file: Promise<File>) => Promise<string>,
  ): Promise<void> {
    const { signal } = (stopper = new AbortController());
    caution.textContent = '';
    ifUnfinished = '';
    shareNow.hidden = true;
    showProgress('Waiting for the search…');
    dialog.showModal();
    const work = Promise.resolve(search()).then(() => store.work);
    const file = work.then((each) => render(each, format, signal));
    try {
      const [written, , note] = await Promise.all([work, file, deliver(file)]);
      const warning = warningFor(written);
      const { losses } = written.picture;
      (warning ? showWarning : showNote)([note, warning, losses].filter(Boolean).join(' '));
    } catch (error) {
      if (signal.aborted) return;
      showProblem(`The picture could not be ${verb}. ${ifUnfinished}`.trim(), error);
    }
    dialog.close();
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
    const cleared = Promise.resolve(clipboard?.writeText?.('').then(() => true)).catch(() => false);
    // Without a wait before it, because Safari takes a write only within the click.
    const written = clipboard?.write?.([new ClipboardItem({ 'image/png': file })]);
    written?.catch(() => undefined);
    if (!(await cleared)) caution.textContent = ifUnfinished = NOT_CLEARED;
    if (!written) throw new Error('This page has no clipboard: export it instead.');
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
