// The list of kept pictures.
import { byId, onClick } from '../page/dom.js';
import { nameOf } from '../files/project.js';
import { byOrder } from '../model/state.js';
import type { Entry } from '../storage/records.js';
import type { Storage } from '../storage/storage.js';
import { keptThumbnailOf } from '../storage/thumbnail.js';
import { showProblem } from '../page/notices.js';
import type { Opening } from './opening.js';

const DATE = { dateStyle: 'medium', timeStyle: 'short' } as const;

function titleOf({ records }: Entry): string {
  const [first] = records.toSorted(byOrder);
  const name = nameOf(first.saved);
  return records.length > 1 ? `${name} and ${records.length - 1} more` : name;
}

export function connectRecent(storage: Storage, opening: Opening): void {
  const dialog = byId<HTMLDialogElement>('recents');
  const list = byId('recent-list');
  let stopper = new AbortController();

  function showState(problem = ''): void {
    byId('recent-problem').textContent = problem;
    byId('recent-none').hidden = list.children.length > 0;
  }

  /** Adds an entry's row, and returns the function that fills in its thumbnail. */
  function addRow(entry: Entry): () => Promise<void> {
    const [record] = entry.records;
    list.append(byId<HTMLTemplateElement>('kept-picture').content.cloneNode(true));
    const row = list.children[list.children.length - 1];
    const name = titleOf(entry);
    const [choice, forget] = row.querySelectorAll('button');
    const [title, summary] = row.querySelectorAll('span');
    const [image] = row.querySelectorAll('img');
    title.textContent = name;
    summary.textContent = record.time ? new Date(record.time).toLocaleString([], DATE) : '';
    forget.ariaLabel = `Forget ${name}`;
    choice.addEventListener('click', () => {
      dialog.close();
      void storage.openersOf(entry).then((openers) => opening.open(openers));
    });
    forget.addEventListener('click', ({ detail: clicks }) => {
      // The next row takes this one's place, so a second press or click must not reach it.
      byId('recent-close').focus();
      if (clicks > 1) return;
      storage.forget(entry.id).then(
        () => {
          row.remove();
          showState();
        },
        (error: Error) => showState(`“${name}” could not be forgotten. ${error.message}`),
      );
    });
    if (record.thumbnail) image.src = record.thumbnail;
    return async () => {
      try {
        if (!record.thumbnail) image.src = await keptThumbnailOf(record.id);
      } catch {
        summary.textContent = 'Cannot be read';
      }
    };
  }

  onClick('recent', async () => {
    stopper.abort();
    const { signal } = (stopper = new AbortController());
    try {
      const entries = await storage.list();
      list.replaceChildren();
      const thumbnails = entries.map(addRow);
      showState();
      dialog.showModal();
      // Thumbnails are made one at a time, since each may need its whole picture in memory.
      for (const fill of thumbnails) if (dialog.open && !signal.aborted) await fill();
    } catch (error) {
      showProblem('Work that is kept in this browser could not be read.', error);
    }
  });
  onClick('recent-close', () => dialog.close());
  dialog.addEventListener('close', () => dialog.open || stopper.abort());
}
