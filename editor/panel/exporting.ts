import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { byId, onClick } from '../dom.js';
import { blurOptions } from '../edit.js';
import { download, encode, withoutExtension } from '../files/writing.js';
import { showNote, showProblem } from '../notices.js';
import type { Store, Work } from '../store.js';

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
async function render({ picture, edit }: Work, type: string, signal: AbortSignal): Promise<Blob> {
  const { width, height } = picture;
  if (type === 'image/webp' && Math.max(width, height) > MAX_WEBP_SIDE) {
    throw new RangeError(
      `WebP holds at most ${MAX_WEBP_SIDE} pixels a side, and this picture is ${width} × ${height}.`,
    );
  }
  const image = new BlurImage(picture.element);
  image.filters = [new GaussianBlur(blurOptions(edit))];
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
      },
      0.92,
    );
  } finally {
    image.dispose();
  }
}

export function connectExporting(store: Store): void {
  const dialog = byId<HTMLDialogElement>('exporting');
  let stopper: AbortController | undefined;

  function cancel(): void {
    stopper?.abort();
    dialog.close();
    showNote('Export cancelled.');
  }

  onClick('cancel', cancel);
  dialog.addEventListener('cancel', cancel);
  onClick('export', async () => {
    const { signal } = (stopper = new AbortController());
    const [{ work }, type] = [store, byId<HTMLSelectElement>('format').value];
    showProgress('Blurring…', 0);
    dialog.showModal();
    try {
      const blob = await render(work, type, signal);
      if (signal.aborted) return;
      const name = `${withoutExtension(work.picture.name)}-blurred.${EXTENSIONS[blob.type]}`;
      download(blob, name);
      showNote(
        `${blob.type === type ? '' : 'This browser cannot write that format. '}Exported “${name}”.`,
      );
    } catch (error) {
      if (signal.aborted) return;
      showProblem('The picture could not be exported.', error);
    }
    dialog.close();
  });
}
