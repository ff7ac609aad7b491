// What is said when pictures have been opened.
import { memberCountOf, type Absentee, type PictureSet } from '../model/picture-set.js';
import type { Picture } from '../model/work.js';
import type { Batch } from './batch.js';
import type { Notice } from './user.js';
import { countOf, failuresText } from './words.js';

export interface Tally extends Pick<Batch, 'isCopy'> {
  origin: Batch['origin'] | 'joining';
  opened: Picture[];
  /** How many were in the set already. */
  skipped: number;
}

const NOT_KEPT = 'It was never opened, so nothing of it is kept.';

export const problemsText = (absent: readonly Absentee[]): string =>
  failuresText(
    absent.map(({ name, problem = NOT_KEPT }) => [name, problem]),
    'opened',
  );

function leadOf({ origin, opened }: Tally, set: PictureSet): string {
  const count = countOf(opened.length, 'picture');
  if (origin === 'joining') return opened.length > 0 ? `Added ${count}.` : '';
  if (origin !== 'reload') return set.states.length > 1 ? `Opened ${count}.` : opened[0].note;
  return set.absent.length === 0
    ? 'Your work is back, as you left it.'
    : `Only ${set.states.length} of your set’s ${memberCountOf(set)} files are open.`;
}

export function summaryOf(tally: Tally, set: PictureSet): Notice | undefined {
  const sentences = [
    leadOf(tally, set),
    tally.skipped > 0 && `Skipped ${countOf(tally.skipped, 'picture')} that the set has already.`,
    tally.isCopy && 'This is a copy, because another tab has it open.',
  ];
  const text = sentences.filter(Boolean).join(' ');
  return text ? { text, tone: tally.isCopy ? 'warning' : 'note' } : undefined;
}
