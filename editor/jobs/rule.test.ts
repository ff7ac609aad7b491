// Work is deleted only by an act aimed at it, and a part of a set never passes for the whole.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canPutBack, putBack, showPicture } from '../model/picture-set.js';
import { takeOut } from './taking-out.js';
import { Browser, hide, marksOf } from './test-browser.js';

/** What the user may count on, kept apart from the editor's own state. */
class Promises {
  #count = 0;
  /** The picture's name, by the mark of each hide that was drawn. */
  drawn = new Map();
  /** The marks that storage has had. */
  stored = new Set();
  /** The names of each set's files, as they were first given. */
  sets = [];
  /** The pictures that an act was aimed at. */
  givenUp = new Set();

  next = () => ++this.#count;
  names = (count) =>
    Array.from({ length: count }, () => `${this.next()}${this.#count % 7 ? '' : '.mov'}`);
}

const namesIn = ({ states, absent }) => [
  ...states.map(({ work }) => work.picture.name),
  ...absent.map(({ name }) => name),
];
const storedMarks = ({ records }) =>
  [...records.values()].flatMap(({ edit }) => (edit ? marksOf(edit) : []));

const ACTS = {
  open(tab, promises, n) {
    const names = promises.names(1 + (n % 4));
    promises.sets.push(names);
    tab.give(names);
  },
  async openPlainOnes(tab, promises, n) {
    for (const name of promises.names(n % 3 ? 0 : 13)) await tab.open([name]);
  },
  add: (tab, promises, n) => tab.give(promises.names(1 + (n % 3)), true),
  addAgain: (tab) => namesIn(tab.store.set).length > 1 && tab.give(namesIn(tab.store.set), true),
  draw(tab, promises) {
    const mark = promises.next();
    promises.drawn.set(mark, tab.store.work.picture.name);
    tab.store.apply(hide, mark);
  },
  drawMore: (tab, promises) => ACTS.draw(tab, promises),
  show: ({ store }, _, n) => store.applyToSet(showPicture, n % store.set.states.length),
  takeOut(tab, promises) {
    if (tab.names.length > 1) promises.givenUp.add(tab.store.work.picture.name);
    takeOut(tab.store, tab.keeper, tab.user);
  },
  putBack: ({ store }) => canPutBack(store.set) && store.applyToSet(putBack),
  stop: (tab) => tab.opening.stop(),
  retry: (tab) => tab.opening.retry(tab.store.set.absent),
  async reload(tab, promises) {
    const isWarned = tab.keeper.isBehind;
    const before = namesIn(tab.store.set);
    const stored = storedMarks(tab);
    if (isWarned)
      for (const mark of promises.drawn.keys())
        if (!stored.includes(mark)) promises.drawn.delete(mark);
    await tab.load();
    const after = namesIn(tab.store.set);
    const lost = before.filter((name) => !after.includes(name) && !promises.givenUp.has(name));
    if (!isWarned && after.some((name) => before.includes(name))) expect(lost).toEqual([]);
  },
  async openRecent(tab, _, n) {
    const entries = await tab.finish(tab.recent.list());
    if (entries.length === 0) return;
    void tab.opening.openEntry(entries[n % entries.length], tab.recent);
  },
  async forget(tab, promises, n) {
    const entry = (await tab.finish(tab.recent.list()))[n];
    if (entry && tab.agrees) for (const { name } of entry.records) promises.givenUp.add(name);
    if (entry) await tab.finish(tab.recent.forget(entry));
  },
  changeMind: (tab) => (tab.agrees = !tab.agrees),
  fill: (tab, _, n) => (tab.room = n % 2 ? Infinity : n),
  refuse: (tab, _, n) => (tab.isRefusing = n % 3 === 0),
  damage: (tab, _, n) => (tab.isUnreadable = (name) => parseInt(name) % 8 === n),
};

function expectPromisesKept(tab, promises) {
  const { drawn, stored, sets, givenUp } = promises;
  const inStorage = storedMarks(tab);
  const onPage = tab.store.set.states.flatMap(({ work }) => marksOf(work.edit));
  const agreedRows = tab.questions.splice(0).flatMap(({ rows, agreed }) => (agreed ? rows : []));
  for (const [mark, name] of drawn) {
    if (!stored.has(mark) && agreedRows.some((row) => row.name === name)) drawn.delete(mark);
    else if (givenUp.has(name)) continue;
    else if (stored.has(mark)) expect(inStorage, `kept work on ${name}`).toContain(mark);
    else expect(onPage, `unkept work on ${name}`).toContain(mark);
  }
  for (const all of [namesIn(tab.store.set), [...tab.records.values()].map(({ name }) => name)]) {
    for (const names of sets.map((set) => set.filter((name) => !givenUp.has(name)))) {
      const present = names.filter((name) => all.includes(name));
      if (present.length > 0) expect(present, 'a set is whole').toEqual(names);
    }
  }
}

test('in any sequence of acts, reloads and failures', async () => {
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(ACTS)),
    fc.nat(9),
    fc.constantFrom(0, 1, 2, 5, 99),
  );
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 1, maxLength: 40, size: 'max' }),
    async (steps) => {
      const tab = await new Browser().load();
      const promises = new Promises();
      tab.onWrite = ({ edit }) => marksOf(edit).forEach((mark) => promises.stored.add(mark));
      for (const [act, n, answers] of steps) {
        await ACTS[act](tab, promises, n);
        await tab.proceed(answers);
        expectPromisesKept(tab, promises);
      }
    },
  );
  await fc.assert(property, { seed: 2027, numRuns: 400 });
});
