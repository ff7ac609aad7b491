import { byId } from '../page/dom.js';
import { ignoreScrolling } from '../page/slider.js';
import type { Picture } from '../model/work.js';
import type { ExportFormat } from '../rendering/export.js';
import type { Store } from '../model/store.js';

/**
 * The format follows the picture until the user chooses one. Returns a function that gives a
 * picture's.
 */
export function connectFormat(store: Store): (picture: Picture) => ExportFormat {
  const format = byId<HTMLSelectElement>('format');
  const quality = byId<HTMLInputElement>('file-quality');
  let isChosen = false;

  function show(): void {
    if (!isChosen) format.value = store.work.picture.exportType;
    byId('file-quality-row').hidden = format.value === 'image/png';
    byId('file-quality-value').textContent = `${quality.value}%`;
    quality.style.setProperty('--filled', `${quality.value}%`);
  }

  ignoreScrolling(quality);
  format.addEventListener('input', () => (isChosen = true));
  for (const field of [format, quality]) field.addEventListener('input', show);
  store.watch(show);
  return ({ exportType }) => ({
    type: isChosen ? format.value : exportType,
    quality: quality.valueAsNumber / 100,
  });
}
