import { run, type Command } from '../page/commands.js';
import { isTyping } from '../page/dom.js';
import { keyOf } from '../page/keys.js';
import { dismiss } from '../page/notices.js';

const WITH_CONTROL: Record<string, Command> = {
  z: 'undo',
  'shift z': 'redo',
  y: 'redo',
  o: 'open',
  s: 'save',
  e: 'export',
  c: 'copy',
  insert: 'copy',
};
const ALONE: Record<string, Command> = {
  '+': 'zoom-in',
  '=': 'zoom-in',
  '-': 'zoom-out',
  0: 'fit',
  1: 'actual',
  c: 'compare',
  n: 'next',
  p: 'previous',
};

/** These leave a drag in progress alone. */
const OF_VIEW: Command[] = ['zoom-in', 'zoom-out', 'fit', 'actual', 'compare'];

function hasSelectedText(event: Event): boolean {
  const field = isTyping(event) ? (event.target as HTMLInputElement) : undefined;
  return field ? field.selectionStart !== field.selectionEnd : !!getSelection()?.toString();
}

const isInDialog = (): boolean => !!document.querySelector('dialog[open]');

export function connectShortcuts(endGesture: () => void): void {
  function press(id: Command, event: Event): void {
    // Only selected text comes first, or the clipboard would keep what may be the original.
    if (id === 'copy' && hasSelectedText(event)) return;
    event.preventDefault();
    // What has been typed or dragged counts, before it is exported, saved or undone.
    if (isTyping(event)) {
      (event.target as HTMLElement).blur();
      (event.target as HTMLElement).focus();
    }
    if (!OF_VIEW.includes(id)) endGesture();
    run(id);
  }

  // The browser's menu has a "Copy" too.
  addEventListener('copy', (event) => isInDialog() || press('copy', event));
  addEventListener('keydown', (event) => {
    if (event.altKey || isInDialog()) return;
    const key = keyOf(event);
    if (key === 'escape' && !isTyping(event)) dismiss();
    const withControl = event.ctrlKey || event.metaKey;
    const id = withControl ? WITH_CONTROL[event.shiftKey ? `shift ${key}` : key] : ALONE[key];
    if (!id || (!withControl && (isTyping(event) || event.target instanceof HTMLSelectElement)))
      return;
    press(id, event);
  });
}
