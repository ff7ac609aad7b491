// Export, Copy and Share.
import { byId, onClick } from '../page/dom.js';
import { isWeakFor } from '../model/drawing.js';
import { hidesOf } from '../model/blur.js';
import type { Work } from '../model/work.js';
import { download, encode, withoutExtension } from '../files/writing.js';
import { showNote, showProblem, showWarning } from '../page/notices.js';
import { withResult } from '../rendering/result.js';
import type { Store } from '../model/store.js';
import { connectFormat, type Format } from './format.js';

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
  const weak = hidesOf(edit).filter((hide) => isWeakFor(hide, hide.area));
  const off = say(hidesOf(edit, false), 'switched off, so the picture shows what is there');
  return (off + say(weak, 'only lightly blurred')).trim();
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
    caution.textContent = warningFor(store.work);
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
    // It often holds the very screenshot that is being redacted.
    const isCleared = await clipboard?.writeText?.('').then(
      () => true,
      () => false,
    );
    if (!isCleared) caution.append(' ', (ifUnfinished = NOT_CLEARED));
    if (!clipboard?.write) throw new Error('This page has no clipboard: export it instead.');
    await clipboard.write([new ClipboardItem({ 'image/png': file })]);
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

  onClick('export', () => write(chosenFormat(), 'exported', save));
  onClick('copy', () => write({ type: 'image/png' }, 'copied', copy));
  onClick('share', () => write(chosenFormat(), 'shared', share));
  const probe = new File([], 'picture.png', { type: 'image/png' });
  byId('share').hidden = !navigator.canShare?.({ files: [probe] });
}
