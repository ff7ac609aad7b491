// The steps of undo. Opening a picture is one too, so nothing is lost by it.
import type { Blur } from './blur.js';
import type { Work } from './work.js';

const MAX_STEPS = 200;

export interface History {
  steps: readonly Work[];
  /** Which step is the present one. Those after it were undone. */
  index: number;
  /** How many steps have fallen off the start. */
  dropped?: number;
}

/** How many steps lead to the present one. */
export const depthOf = ({ index, dropped = 0 }: History): number => dropped + index;

export const presentOf = ({ steps, index }: History): Work => steps[index];

/** Whether the work is other than the present step, by its values. */
export function isNewStep(history: History, { picture, edit }: Work): boolean {
  const present = presentOf(history);
  const { blurs, dismissed = [] } = present.edit;
  const differs = (blur: Blur, index: number): boolean =>
    blur !== blurs[index] && JSON.stringify(blur) !== JSON.stringify(blurs[index]);
  if (picture !== present.picture || (edit.dismissed ?? []).length !== dismissed.length)
    return true;
  return edit.blurs.length !== blurs.length || edit.blurs.some(differs);
}

/** Adds a step, and drops those that were undone. */
export function withStep(history: History, work: Work): History {
  const steps = [...history.steps.slice(0, history.index + 1), work].slice(-MAX_STEPS);
  const index = steps.length - 1;
  return { steps, index, dropped: depthOf(history) + 1 - index };
}

export const canMove = ({ steps, index }: History, by: 1 | -1): boolean => index + by in steps;

export const stepped = (history: History, by: 1 | -1): History =>
  canMove(history, by) ? { ...history, index: history.index + by } : history;
