// The dialog that is open while a file is written.
import { byId } from './dom.js';

/** Without `done`, the bar shows only that work goes on. */
export function showProgress(step: string, done?: number): void {
  byId('export-step').textContent = step;
  if (done === undefined) byId('export-progress').removeAttribute('value');
  else byId<HTMLProgressElement>('export-progress').value = done;
}

export const closeProgress = (): void => byId<HTMLDialogElement>('exporting').close();

/** Opens the dialog. Returns a signal that aborts when the user cancels. */
export function openProgress(onCancel: () => void): AbortSignal {
  const dialog = byId<HTMLDialogElement>('exporting');
  const stopper = new AbortController();
  function cancel(): void {
    stopper.abort();
    dialog.close();
    onCancel();
  }
  byId('cancel').onclick = cancel;
  dialog.oncancel = cancel;
  byId('export-caution').textContent = '';
  byId('share-now').hidden = true;
  showProgress('Waiting for the search…');
  dialog.showModal();
  return stopper.signal;
}
