// The strip of a set's pictures, each with its state. With one picture it is hidden.
import { html, render, type TemplateResult } from 'lit-html';
import { guard } from 'lit-html/directives/guard.js';
import { repeat } from 'lit-html/directives/repeat.js';
import type { Jobs } from '../jobs/jobs.js';
import { takeOut } from '../jobs/taking-out.js';
import { Thumbnails } from '../jobs/thumbnails.js';
import { countOf } from '../jobs/words.js';
import { showPicture, memberCountOf } from '../model/picture-set.js';
import { leaksOf } from '../model/review.js';
import { committedWork, type State } from '../model/state.js';
import { define } from '../page/commands.js';
import { byId, enable } from '../page/dom.js';
import { showNote } from '../page/notices.js';
import { thumbnailOf } from '../rendering/thumbnail.js';

const PICTURE_STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  Home: -Infinity,
  End: Infinity,
};

function captionOf(state: State): { text: string; isWarning: boolean } {
  const { faceCount } = state.progress;
  const work = committedWork(state);
  const leaks = leaksOf(work);
  if (leaks.some(({ hide }) => hide)) return { text: 'a hide off or weak', isWarning: true };
  if (leaks.length > 0)
    return { text: `${leaks.length} of ${work.faces?.length} showing`, isWarning: true };
  if (faceCount === undefined) return { text: 'not searched', isWarning: false };
  return {
    text: faceCount > 0 ? countOf(faceCount, 'face') : 'none found',
    isWarning: faceCount === 0,
  };
}

export function connectStrip({ store, keeper, user }: Jobs): void {
  const list = byId('pictures');
  const thumbnails = new Thumbnails(thumbnailOf, show);
  const listed = (): readonly State[] => (memberCountOf(store.set) > 1 ? store.set.states : []);
  const shownButton = (): HTMLElement | null => list.querySelector('[aria-current=true]');

  function go(index: number): void {
    const { picture } = store.work;
    store.applyToSet(showPicture, index);
    // What a note said of the last picture does not hold for this one.
    if (store.work.picture !== picture) showNote(store.work.picture.note);
  }

  function itemOf(state: State, index: number): unknown {
    const work = committedWork(state);
    const isShown = index === store.set.index;
    const thumbnail = thumbnails.of(work);
    function view(): TemplateResult {
      const { text, isWarning } = captionOf(state);
      const { wasSeen } = state.progress;
      const name = `${index + 1}. ${work.picture.name}, ${text}${wasSeen ? ', looked at' : ''}`;
      // Arrows go from picture to picture, so that Tab need not pass hundreds.
      return html`<li>
        <button
          class=${wasSeen ? 'seen' : ''}
          title=${work.picture.name}
          aria-label=${name}
          aria-current=${isShown}
          tabindex=${isShown ? 0 : -1}
          @click=${() => go(index)}
        >
          <span class="frame">${thumbnail}</span>
          <span class="small ${isWarning ? 'warning' : ''}">${text}</span>
        </button>
      </li>`;
    }
    return guard([work, state.progress, index, isShown, thumbnail], view);
  }

  function show(): void {
    const { states, index } = store.set;
    byId('strip').hidden = listed().length === 0;
    render(
      repeat(listed(), ({ work }) => work.picture, itemOf),
      list,
    );
    render(`${index + 1} of ${states.length}`, byId('position'));
    enable('previous', index > 0);
    enable('next', index < states.length - 1);
  }

  define('next', () => go(store.set.index + 1));
  define('previous', () => go(store.set.index - 1));
  list.addEventListener('keydown', (event) => {
    if (!(event.key in PICTURE_STEPS)) return;
    event.preventDefault();
    go(store.set.index + PICTURE_STEPS[event.key]);
    shownButton()?.focus();
  });
  byId('take-out').addEventListener('click', ({ detail: clicks }) => {
    byId('stage').focus();
    // The next picture takes this one's place, so a second click must not reach it.
    if (clicks < 2) takeOut(store, keeper, user);
  });
  store.watch(() => {
    show();
    thumbnails.want(listed().map(committedWork));
  });
  store.watchPart(
    // A picture that opens in front of the one on show moves that along.
    ({ states, index }) => `${index} ${states[index].membership?.set}`,
    () => shownButton()?.scrollIntoView({ block: 'nearest', inline: 'nearest' }),
  );
}
