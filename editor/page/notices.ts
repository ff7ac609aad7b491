import { byId, onClick } from './dom.js';

const NOTE_MS = 8000;

let timer: ReturnType<typeof setTimeout> | undefined;

function show(problem: string, note: string): void {
  clearTimeout(timer);
  byId('problem').textContent = problem;
  const isList = problem.includes('\n');
  byId('problem').classList.toggle('list', isList);
  byId('problem').tabIndex = isList ? 0 : -1;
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
export function showWarning(text: string, problem = ''): void {
  show(problem, text);
  byId('note').className = 'warning';
}

/** A warning with a button, beside any problem. */
export function showOffer(text: string, label: string, accept: () => void, problem = ''): void {
  showWarning(text, problem);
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

/** Names the pictures that something could not be done with, each with its cause. */
export const failuresText = (failures: [name: string, cause: unknown][], verb: string): string =>
  failures
    .map(([name, cause]) => `“${name}” could not be ${verb}. ${(cause as Error).message}`)
    .join('\n');

export const countOf = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export const connectNotices = (): void => onClick('dismiss', dismiss);
