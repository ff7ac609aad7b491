// The dialog that is open while a file is written.
import { byId } from './dom.js';

/** Without `done`, the bar shows only that work goes on. */
export function showProgress(step: string, done?: number): void {
  byId('export-step').textContent = step;
  if (done === undefined) byId('export-progress').removeAttribute('value');
  else byId<HTMLProgressElement>('export-progress').value = done;
}

const closeProgress = (): void => byId<HTMLDialogElement>('exporting').close();

interface Endings {
  onCancel(): void;
  onError(error: unknown): void;
}

/**
 * Shows the dialog while `task` runs, which starts at once. The user's "Cancel" aborts the
 * controller. Any abort closes the dialog, and no error counts after it.
 */
export async function withProgress(
  task: (stopper: AbortController) => Promise<void>,
  endings: Endings,
): Promise<void> {
  const dialog = byId<HTMLDialogElement>('exporting');
  const stopper = new AbortController();
  byId('cancel').onclick = dialog.oncancel = (): void => stopper.abort();
  stopper.signal.addEventListener('abort', () => {
    closeProgress();
    endings.onCancel();
  });
  byId('export-caution').textContent = '';
  byId('export-offer').hidden = true;
  dialog.showModal();
  try {
    await task(stopper);
  } catch (error) {
    if (stopper.signal.aborted) return;
    endings.onError(error);
  }
  closeProgress();
}

/** Puts the dialog aside while the user is asked something. */
export async function withoutProgress<T>(ask: () => Promise<T>): Promise<T> {
  closeProgress();
  const answer = await ask();
  byId<HTMLDialogElement>('exporting').showModal();
  return answer;
}

/** Shows a button in the dialog, and resolves when that is pressed. */
export function whenAccepted(text: string, label: string): Promise<unknown> {
  const button = byId('export-offer');
  showProgress(text, 1);
  Object.assign(button, { textContent: label, hidden: false });
  button.focus();
  return new Promise((resolve) => (button.onclick = resolve)).then(() => (button.hidden = true));
}
