import { byId } from '../page/dom.js';
import type { Store } from '../model/store.js';

export interface Format {
  type: string;
  /** From 0 to 1. */
  quality?: number;
}

/** The format follows the picture until the user chooses one. Returns a function that reads it. */
export function connectFormat(store: Store): () => Format {
  const format = byId<HTMLSelectElement>('format');
  const quality = byId<HTMLInputElement>('file-quality');
  let isChosen = false;

  function show(): void {
    if (!isChosen) format.value = store.work.picture.exportType;
    byId('file-quality-row').hidden = format.value === 'image/png';
    byId('file-quality-value').textContent = `${quality.value}%`;
    quality.style.setProperty('--filled', `${quality.value}%`);
  }

  format.addEventListener('input', () => (isChosen = true));
  for (const field of [format, quality]) field.addEventListener('input', show);
  store.watch(show);
  return () => ({ type: format.value, quality: quality.valueAsNumber / 100 });
}
