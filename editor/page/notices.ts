import { byId, onClick } from './dom.js';

const NOTE_MS = 8000;

let timer: ReturnType<typeof setTimeout> | undefined;

function show(problem: string, note: string): void {
  clearTimeout(timer);
  byId('problem').textContent = problem;
  Object.assign(byId('note'), { textContent: note, className: '' });
  byId('offer').hidden = true;
  byId('dismiss').hidden = !problem && !note;
}

export const dismiss = (): void => show('', '');

export function showNote(text: string): void {
  show('', text);
  timer = setTimeout(dismiss, NOTE_MS);
}

/** A note that stays until it is dismissed or replaced. */
export function showWarning(text: string): void {
  show('', text);
  byId('note').className = 'warning';
}

/** A warning with a button. */
export function showOffer(text: string, label: string, accept: () => void): void {
  showWarning(text);
  const button = byId('offer');
  button.textContent = label;
  button.hidden = false;
  button.onclick = (): void => {
    byId('stage').focus();
    dismiss();
    accept();
  };
}

/** An error, which stays until it is dismissed or replaced. */
export function showProblem(lead: string, cause?: unknown): void {
  show(cause instanceof Error ? `${lead} ${cause.message}` : lead, '');
}

export const connectNotices = (): void => onClick('dismiss', dismiss);
