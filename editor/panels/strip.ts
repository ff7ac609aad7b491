// The strip of a set's pictures, each with its state. With one picture it is hidden.
import { indexOf, putBack, removeShown, showPicture } from '../model/picture-set.js';
import { leaksOf } from '../model/review.js';
import { committedWork, type State } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, enable, onClick } from '../page/dom.js';
import { countOf, showNote, showOffer, showProblem } from '../page/notices.js';
import type { Storage } from '../storage/storage.js';
import { Thumbnails } from './thumbnails.js';

const KEY_STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  Home: -Infinity,
  End: Infinity,
};

function statusOf(state: State): { text: string; isWarning: boolean } {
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

interface Item {
  row: HTMLElement;
  button: HTMLButtonElement;
  /** What it was last drawn for. */
  key?: unknown[];
}

export function connectStrip(store: Store, storage: Storage): void {
  const list = byId('pictures');
  const thumbnails = new Thumbnails();
  const items = new Map<Picture, Item>();
  let shown: Picture | undefined;

  function go(index: number): void {
    store.applyToSet(showPicture, index);
    // What a note said of the last picture does not hold for this one.
    showNote(store.work.picture.note);
  }

  function itemFor(picture: Picture): Item {
    const known = items.get(picture);
    if (known) return known;
    const template = byId<HTMLTemplateElement>('picture');
    const row = template.content.children[0].cloneNode(true) as HTMLElement;
    const button = row.children[0] as HTMLButtonElement;
    button.title = picture.name;
    button.addEventListener('click', () => go(indexOf(store.set, picture)));
    const item = { row, button };
    items.set(picture, item);
    return item;
  }

  function draw(state: State, index: number): void {
    const work = committedWork(state);
    const item = itemFor(work.picture);
    const { row, button } = item;
    if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
    const isShown = index === store.set.index;
    const key = [work, state.progress, index, isShown];
    if (item.key?.every((value, at) => value === key[at])) return;
    item.key = key;
    const [frame, label] = button.querySelectorAll('span');
    const { text, isWarning } = statusOf(state);
    const { wasSeen } = state.progress;
    label.textContent = text;
    label.classList.toggle('warning', isWarning);
    button.classList.toggle('seen', !!wasSeen);
    button.ariaLabel = `${index + 1}. ${work.picture.name}, ${text}${wasSeen ? ', looked at' : ''}`;
    button.ariaCurrent = String(isShown);
    // Arrows go from picture to picture, so that Tab need not pass hundreds.
    button.tabIndex = isShown ? 0 : -1;
    thumbnails.show(work, frame);
  }

  onClick('next', () => go(store.set.index + 1));
  onClick('previous', () => go(store.set.index - 1));
  list.addEventListener('keydown', (event) => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    go(store.set.index + KEY_STEPS[event.key]);
    items.get(store.work.picture)?.button.focus();
  });
  byId('take-out').addEventListener('click', ({ detail: clicks }) => {
    const { picture } = store.work;
    // The next picture takes this one's place, so a second click must not reach it.
    if (clicks > 1 || !store.applyToSet(removeShown)) return;
    byId('stage').focus();
    storage
      .discard(picture)
      .catch((error: unknown) =>
        showProblem(`“${picture.name}” could not be deleted from this browser’s storage.`, error),
      );
    showOffer(`“${picture.name}” is out of the set.`, 'Put it back', () =>
      store.applyToSet(putBack),
    );
  });

  store.watch(() => {
    const { states, index } = store.set;
    const listed = states.length > 1 ? states : [];
    const pictures = new Set(listed.map(({ work }) => work.picture));
    byId('strip').hidden = listed.length === 0;
    for (const [picture, { row }] of items) {
      if (pictures.has(picture)) continue;
      row.remove();
      items.delete(picture);
    }
    listed.forEach(draw);
    const position = `${index + 1} of ${states.length}`;
    if (byId('position').textContent !== position) byId('position').textContent = position;
    enable('previous', index > 0);
    enable('next', index < states.length - 1);
    if (shown !== store.work.picture)
      items.get(store.work.picture)?.row.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    shown = store.work.picture;
  });
}
