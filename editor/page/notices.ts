// The notices under the panel: the last one, and those that are pinned.
import { html, nothing, render, type TemplateResult } from 'lit-html';
import { repeat } from 'lit-html/directives/repeat.js';
import type { Notice, Offer } from '../jobs/user.js';
import { byId } from './dom.js';
import { CROSS } from './icons.js';

const NOTE_MS = 8000;
/** A longer text holds a list of files, which scrolls so that the panel stays in view. */
const MAX_SENTENCE_CHARACTERS = 140;
const LAST = 'last';

/** By topic. One that was dismissed is remembered, so that pinning it again does not bring it back. */
const notices = new Map<string, Notice & { isDismissed?: boolean }>();
let timer: ReturnType<typeof setTimeout> | undefined;

function noticeViewOf([topic, notice]: [string, Notice]): TemplateResult {
  const { text, tone, offers } = notice;
  function close(): void {
    byId('stage').focus();
    notices.set(topic, { ...notice, isDismissed: true });
    showNotices();
    notice.onDismiss?.();
  }
  function take(offer: Offer): void {
    byId('stage').focus();
    if (topic === LAST) tell();
    offer.accept();
  }
  const isList = text.length > MAX_SENTENCE_CHARACTERS;
  const buttons = offers?.map(
    (offer, index) =>
      html`<button class=${index ? '' : 'primary'} @click=${() => take(offer)}>
        ${offer.label}
      </button>`,
  );
  return html`<div class="notice ${tone}">
    <p class=${isList ? 'list' : ''} tabindex=${isList ? 0 : nothing}>${text}</p>
    <button class="icon" aria-label="Dismiss" @click=${close}>${CROSS}</button>
    ${buttons && html`<div class="offers">${buttons}</div>`}
  </div>`;
}

function showNotices(): void {
  const shown = [...notices].filter(([, { isDismissed }]) => !isDismissed).reverse();
  for (const id of ['problem', 'note']) {
    const own = shown.filter(([, { tone }]) => (tone === 'problem') === (id === 'problem'));
    render(
      repeat(own, ([topic]) => topic, noticeViewOf),
      byId(id),
    );
  }
}

/** As in `User`. */
export function pin(topic: string, notice?: Notice): void {
  if (notice?.text === notices.get(topic)?.text) return;
  if (notice) notices.set(topic, notice);
  else notices.delete(topic);
  showNotices();
}

/** As in `User`. */
export function tell(notice?: Notice): void {
  clearTimeout(timer);
  notices.delete(LAST);
  if (notice?.text) notices.set(LAST, notice);
  if (notice?.tone === 'note') timer = setTimeout(dismiss, NOTE_MS);
  showNotices();
  byId(notice?.tone === 'problem' ? 'problem' : 'note').firstElementChild?.scrollIntoView({
    block: 'nearest',
  });
}

export const dismiss = (): void => tell();

export const showNote = (text: string): void => tell({ text, tone: 'note' });

export const showWarning = (text: string): void => tell({ text, tone: 'warning' });

export const showProblem = (lead: string, cause?: unknown): void =>
  tell({ text: cause instanceof Error ? `${lead} ${cause.message}` : lead, tone: 'problem' });
