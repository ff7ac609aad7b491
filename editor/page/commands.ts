// What the user can ask for, by a button, a key or another part of the page.
import { byId } from './dom.js';

/** Each is also the id of its button. */
export type Command =
  | 'actual'
  | 'compare'
  | 'copy'
  | 'export'
  | 'fit'
  | 'next'
  | 'open'
  | 'previous'
  | 'recent'
  | 'redo'
  | 'save'
  | 'undo'
  | 'zoom-in'
  | 'zoom-out';

const actions = new Map<Command, () => unknown>();

export const run = (command: Command): void => void actions.get(command)?.();

/** Says what a command does, and gives it to its button. */
export function define(command: Command, action: () => unknown): void {
  actions.set(command, action);
  byId(command).addEventListener('click', () => run(command));
}
