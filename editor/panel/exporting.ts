import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { byId, onClick } from '../dom.js';
import { chainOf, solidsOf } from '../edit.js';
import { download, encode, withoutExtension } from '../files/writing.js';
import { showNote, showProblem } from '../notices.js';
import type { Store, Work } from '../store.js';
import { covered, paintSolids } from '../view/solids.js';

const EXTENSIONS: Record<string, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/webp': 'webp',
};
/** Beyond this, Chromium crops a WebP without a word. */
const MAX_WEBP_SIDE = 16_383;

/** Without `done`, the bar shows only that work goes on. */
function showProgress(step: string, done?: number): void {
  byId('export-step').textContent = step;
  if (done === undefined) byId('export-progress').removeAttribute('value');
  else byId<HTMLProgressElement>('export-progress').value = done;
}

/** On an image of its own, which no handle, split, undo or newly opened picture can reach. */
async function render(
  { picture, edit }: Work,
  type: string,
  quality: number,
  signal: AbortSignal,
): Promise<Blob> {
  const { width, height } = picture;
  if (type === 'image/webp' && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw new RangeError(
      `WebP holds at most ${MAX_WEBP_SIDE} pixels a side, and this picture is ${width} × ${height}.`,
    );
  }
  const solids = solidsOf(edit);
  const image = new BlurImage(covered(picture, solids));
  image.filters = chainOf(edit).map((options) => new GaussianBlur(options));
  try {
    await applyFiltersAsync(image, {
      signal,
      onProgress: (done) => showProgress('Blurring…', done),
    });
    showProgress('Encoding…');
    return await encode(
      picture,
      type,
      (context) => {
        context.fillStyle = 'white';
        if (type === 'image/jpeg') context.fillRect(0, 0, width, height);
        context.drawImage(image.getElement(), 0, 0);
        // Again, so that no blur softens them.
        paintSolids(context, solids);
      },
      quality,
    );
  } finally {
    image.dispose();
  }
}

export function connectExporting(store: Store): void {
  const dialog = byId<HTMLDialogElement>('exporting');
  const [format, quality] = [
    byId<HTMLSelectElement>('format'),
    byId<HTMLInputElement>('file-quality'),
  ];
  let stopper: AbortController | undefined;

  function cancel(): void {
    stopper?.abort();
    dialog.close();
    showNote('Export cancelled.');
  }

  onClick('cancel', cancel);
  dialog.addEventListener('cancel', cancel);

  /** `deliver` is called at once, because the clipboard is only open during the click. It gives a note. */
  async function write(
    type: string,
    verb: string,
    deliver: (file: Promise<Blob>) => Promise<string>,
  ): Promise<void> {
    const { signal } = (stopper = new AbortController());
    showProgress('Blurring…', 0);
    dialog.showModal();
    const file = render(store.work, type, quality.valueAsNumber / 100, signal).then((blob) => {
      signal.throwIfAborted();
      return blob;
    });
    try {
      const [, note] = await Promise.all([file, deliver(file)]);
      showNote(note);
    } catch (error) {
      if (signal.aborted) return;
      showProblem(`The picture could not be ${verb}.`, error);
    }
    dialog.close();
  }

  onClick('export', () => {
    const [{ picture }, type] = [store.work, format.value];
    return write(type, 'exported', async (file) => {
      const blob = await file;
      const name = `${withoutExtension(picture.name)}-blurred.${EXTENSIONS[blob.type]}`;
      download(blob, name);
      return `${blob.type === type ? '' : 'This browser cannot write that format. '}Exported “${name}”.`;
    });
  });
  onClick('copy', () =>
    write('image/png', 'copied', async (file) => {
      if (!navigator.clipboard?.write)
        throw new Error('This page has no clipboard: export it instead.');
      await navigator.clipboard.write([new ClipboardItem({ 'image/png': file })]);
      return 'Copied, at full size.';
    }),
  );

  function showQuality(): void {
    byId('file-quality-row').hidden = format.value === 'image/png';
    byId('file-quality-value').textContent = `${quality.value}%`;
    quality.style.setProperty('--filled', `${quality.value}%`);
  }
  for (const field of [format, quality]) field.addEventListener('input', showQuality);
  showQuality();
}
