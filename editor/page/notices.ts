import { byId, onClick } from './dom.js';

const NOTE_MS = 8000;
/** A longer problem holds a list of files, which scrolls so that the picture stays in view. */
const MAX_SENTENCE_CHARACTERS = 400;

let timer: ReturnType<typeof setTimeout> | undefined;

function show(problem: string, note: string): void {
  clearTimeout(timer);
  byId('problem').textContent = problem;
  const isList = problem.includes('\n') || problem.length > MAX_SENTENCE_CHARACTERS;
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

/**
 * Names the pictures that something could not be done with. Those with one cause share a line, so
 * that a damaged photo stands out among thirty videos.
 */
export function failuresText(failures: [name: string, cause: unknown][], verb: string): string {
  const namesByCause = new Map<string, string[]>();
  for (const [name, cause] of failures) {
    const { message } = cause as Error;
    namesByCause.set(message, [...(namesByCause.get(message) ?? []), `“${name}”`]);
  }
  return [...namesByCause]
    .sort(([, one], [, other]) => one.length - other.length)
    .map(([message, names]) =>
      names.length === 1
        ? `${names[0]} could not be ${verb}. ${message}`
        : `${names.length} files could not be ${verb}. ${message} (${names.join(', ')})`,
    )
    .join('\n');
}

export const countOf = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export const connectNotices = (): void => onClick('dismiss', dismiss);
