import { byId, isTyping } from '../page/dom.js';

/** The button that each key presses. */
const WITH_CONTROL: Record<string, string> = {
  z: 'undo',
  'shift z': 'redo',
  y: 'redo',
  o: 'open',
  s: 'save',
  e: 'export',
  c: 'copy',
};
const ALONE: Record<string, string> = {
  '+': 'zoom-in',
  '=': 'zoom-in',
  '-': 'zoom-out',
  0: 'fit',
  1: 'actual',
  c: 'compare',
  n: 'next',
  p: 'previous',
  escape: 'dismiss',
};

export function connectShortcuts(): void {
  addEventListener('keydown', (event) => {
    if (event.altKey || document.querySelector('dialog[open]')) return;
    const key = event.key.toLowerCase();
    const withControl = event.ctrlKey || event.metaKey;
    const id = withControl ? WITH_CONTROL[event.shiftKey ? `shift ${key}` : key] : ALONE[key];
    if (!id || (!withControl && (isTyping(event) || event.target instanceof HTMLSelectElement)))
      return;
    // Only selected text comes first, or the clipboard would keep what may be the original.
    const field = isTyping(event) ? (event.target as HTMLInputElement) : undefined;
    const hasText = field
      ? field.selectionStart !== field.selectionEnd
      : !!getSelection()?.toString();
    if (id === 'copy' && hasText) return;
    event.preventDefault();
    // What has been typed counts, before it is exported, saved or undone.
    if (isTyping(event)) {
      (event.target as HTMLElement).blur();
      (event.target as HTMLElement).focus();
    }
    byId(id).click();
  });
}
