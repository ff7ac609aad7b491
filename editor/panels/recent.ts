// The list of kept pictures.
import { html, nothing, render, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { Jobs } from '../jobs/jobs.js';
import { titleOf, UNREADABLE, workTextOf } from '../jobs/recent.js';
import type { Entry } from '../jobs/shelf.js';
import { messageOf } from '../jobs/words.js';
import { define } from '../page/commands.js';
import { byId, onClick } from '../page/dom.js';
import { BIN } from '../page/icons.js';
import { showProblem } from '../page/notices.js';
import { keptThumbnailOf } from '../storage/thumbnail.js';

const DATE = { dateStyle: 'medium', timeStyle: 'short' } as const;

export function connectRecent({ recent, opening }: Jobs): void {
  const dialog = byId<HTMLDialogElement>('recents');
  let entries: Entry[] = [];
  /** The thumbnails that storage did not have, or null for a record that cannot be read. */
  const made = new WeakMap<Entry, string | null>();
  const showUnreadable = (error: unknown): void => showProblem(UNREADABLE, error);

  function open(entry: Entry): void {
    dialog.close();
    opening.openEntry(entry, recent).catch(showUnreadable);
  }

  async function forget(entry: Entry): Promise<void> {
    byId('recent-close').focus();
    try {
      await recent.forget(entry);
      await refresh();
    } catch (error) {
      show(`“${titleOf(entry)}” could not be forgotten. ${messageOf(error)}`);
    }
  }

  function rowOf(entry: Entry): TemplateResult {
    const [{ time, thumbnail }] = entry.records;
    const title = titleOf(entry);
    const facts = [time && new Date(time).toLocaleString([], DATE), workTextOf(entry)];
    const summary = made.get(entry) === null ? 'Cannot be read' : facts.filter(Boolean).join(', ');
    return html`<li>
      <button @click=${() => open(entry)}>
        <img alt="" src=${thumbnail ?? made.get(entry) ?? nothing} /><span>${title}</span>
      </button>
      <span class="small">${summary}</span>
      <button
        class="icon"
        title="Forget"
        aria-label="Forget ${title}"
        @click=${() => forget(entry)}
      >
        ${BIN}
      </button>
    </li>`;
  }

  function show(problem = ''): void {
    render(
      repeat(entries, ({ id }) => id, rowOf),
      byId('recent-list'),
    );
    byId('recent-problem').textContent = problem;
    byId('recent-none').hidden = entries.length > 0;
  }

  /** One at a time, since each may need its whole picture in memory. */
  async function makeThumbnails(own: Entry[]): Promise<void> {
    for (const entry of own.filter(({ records }) => !records[0].thumbnail)) {
      if (!dialog.open || own !== entries) return;
      made.set(entry, await keptThumbnailOf(entry.records[0].id).catch(() => null));
      show();
    }
  }

  async function refresh(): Promise<void> {
    entries = await recent.list();
    show();
    if (!dialog.open) dialog.showModal();
    void makeThumbnails(entries);
  }

  define('recent', () => refresh().catch(showUnreadable));
  onClick('recent-close', () => dialog.close());
}
