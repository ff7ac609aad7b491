import { expect, test } from 'vitest';
import { canPutBack, putBack, showPicture } from '../model/picture-set.js';
import { canUndo } from '../model/state.js';
import { undo } from '../model/steps.js';
import { titleOf } from './recent.js';
import { takeOut } from './taking-out.js';
import { Browser, hide, marksOf } from './test-browser.js';

const numbered = (count, stem = '') => Array.from({ length: count }, (_, n) => `${stem}${n}`);
const titlesIn = async (tab) => (await tab.finish(tab.recent.list())).map(titleOf);
const gapsIn = (tab) => tab.gaps.notices.map(({ text }) => text).join();

async function withWorkOn(...names) {
  const tab = await new Browser().load();
  await tab.open(names);
  tab.store.apply(hide, 1);
  await tab.proceed();
  return tab;
}

async function reload(tab) {
  await tab.load();
  await tab.proceed();
}

test('only entries without work give way to a count', async () => {
  const tab = await withWorkOn('a', 'b');
  for (const name of numbered(12, 'worked')) {
    await tab.open([name]);
    tab.store.apply(hide, 1);
  }
  for (const name of numbered(12)) await tab.open([name]);
  const newestFirst = [
    'a and 1 more',
    ...numbered(12, 'worked'),
    ...numbered(12).slice(2),
  ].reverse();
  expect(await titlesIn(tab)).toEqual(newestFirst);
});

test('in full storage, what has no work makes room, and then the editor asks', async () => {
  const tab = await withWorkOn('a', 'b');
  await tab.open(['plain']);
  tab.room = 3;
  for (const name of ['c', 'd']) {
    await tab.open([name]);
    tab.store.apply(hide, 1);
  }
  const entries = await tab.finish(tab.recent.list());
  expect(entries.map(titleOf)).toEqual(['c', 'a and 1 more']);

  tab.agrees = false;
  void tab.opening.openEntry(entries[1], tab.recent);
  await tab.proceed();
  expect([tab.names, tab.questions]).toMatchObject([['d'], [{ rows: [{ name: 'd' }] }]]);
  tab.agrees = true;
  await tab.finish(tab.recent.forget(entries[0]));
  expect(await titlesIn(tab)).toEqual(['d', 'a and 1 more']);
});

test('files that join a forgotten set are kept, and later work on the rest is warned of', async () => {
  const tab = await withWorkOn('a', 'b');
  await tab.finish(tab.recent.forgetAll([]));
  await tab.open(['c'], true);
  expect([await titlesIn(tab), tab.keeper.isBehind]).toEqual([['c'], false]);
  tab.store.apply(hide, 2);
  await tab.proceed();
  expect([await titlesIn(tab), tab.keeper.isBehind]).toEqual([['c'], true]);
});

test('a set that a reload has cut off says what it lacks, and the same files fill it', async () => {
  const tab = await new Browser().load();
  tab.give(numbered(9));
  await tab.proceed(9);
  await reload(tab);
  const { length } = tab.names;
  expect(tab.last.text).toBe(`Only ${length} of your set’s 9 files are open.`);
  expect(gapsIn(tab)).toMatch(new RegExp(`lacks ${9 - length} pictures.*“8”`));
  await tab.open(numbered(9).reverse(), true);
  expect([tab.names, gapsIn(tab)]).toEqual([numbered(9), '']);
  expect(tab.last.text).toContain(`Added ${9 - length} pictures. Skipped ${length}`);
  await reload(tab);
  expect([tab.names, tab.last.text]).toEqual([numbered(9), 'Your work is back, as you left it.']);
});

test('a set that is stopped or cannot be read says so, and loses nothing by it', async () => {
  const tab = await withWorkOn('a', 'b', 'c');
  await tab.load();
  tab.opening.stop();
  expect(gapsIn(tab)).toContain('because opening was stopped: “b”, “c”');
  tab.isUnreadable = (name) => name === 'c';
  await tab.finish(tab.gaps.notices[0].offers[0].accept());
  expect(gapsIn(tab)).toContain('“c” could not be opened. It cannot be read.');
  tab.agrees = false;
  await tab.finish(tab.gaps.notices[0].offers[1].accept());
  tab.isUnreadable = () => false;
  await reload(tab);
  expect(tab.names).toEqual(['a', 'b', 'c']);
});

test('a reload returns to the picture that was on show', async () => {
  const tab = await withWorkOn(...numbered(4));
  for (const index of [3, 1, 3, 0, 2]) {
    tab.store.applyToSet(showPicture, index);
    await tab.open([`late ${index}`], true);
    await reload(tab);
    expect(tab.store.set.index).toBe(index);
  }
});

test.each(['findAll', 'findFaces'])(
  'Undo after %s takes back the user’s own act',
  async (search) => {
    const tab = await withWorkOn('a', 'b', 'c');
    tab.store.applyToSet(showPicture, 1);
    tab.finding[search]();
    tab.store.applyToSet(showPicture, 0);
    takeOut(tab.store, tab.keeper, tab.user);
    await tab.proceed();
    expect(tab.store.edit.blurs).toMatchObject([{ found: true }]);
    expect([canUndo(tab.store.state), canPutBack(tab.store.set)]).toEqual([false, true]);
    tab.store.applyToSet(putBack);
    await tab.proceed();
    await reload(tab);
    expect([tab.names, marksOf(tab.store.edit)]).toEqual([['a', 'b', 'c'], [1]]);
  },
);

test('a result that comes after a stroke is not undone in its place', async () => {
  const tab = await withWorkOn('a');
  tab.finding.findFaces();
  tab.store.apply(hide, 2);
  await tab.proceed();
  tab.store.apply(undo);
  expect(tab.store.edit.blurs).toMatchObject([{ id: 1 }, { id: 3, found: true }]);
});

test('a file that the set has does not fill the place of another of its name', async () => {
  const tab = await withWorkOn('a', 'b');
  const membership = { ...tab.store.state.membership, order: 9 };
  tab.records.set('other', {
    id: 'other',
    rank: 0,
    name: 'a',
    membership,
    progress: {},
    absent: {},
  });
  await reload(tab);
  await tab.open(['a'], true);
  expect([tab.names, gapsIn(tab)]).toEqual([
    ['a', 'b'],
    expect.stringContaining('lacks 1 picture'),
  ]);
});

test('files that are added again never double a picture that was stopped, refused or taken out', async () => {
  const names = ['a', 'b', 'c', 'd.mov'];
  const tab = await withWorkOn(...names);
  await tab.load();
  tab.opening.stop();
  await tab.open(names, true);
  expect([tab.names, tab.store.set.absent.length]).toEqual([['a', 'b', 'c'], 1]);
  takeOut(tab.store, tab.keeper, tab.user);
  await tab.open(['a'], true);
  expect(canPutBack(tab.store.set)).toBe(false);
  await reload(tab);
  expect(tab.store.set.states.map(({ work }) => marksOf(work.edit))).toEqual([[], [], [1]]);
});

test('opening the entry that is open changes nothing', async () => {
  const tab = await withWorkOn('a', 'b');
  const { set } = tab.store;
  await tab.finish(tab.opening.openEntry((await tab.finish(tab.recent.list()))[0], tab.recent));
  expect(tab.store.set).toBe(set);
});

test('a set that is too large for a private window says so as it opens', async () => {
  const tab = await new Browser().load();
  for (const [count, isSaid] of [
    [3, false],
    [4, true],
  ]) {
    const sources = numbered(count).map((name) => {
      const picture = { name, width: 9, height: 9, original: { size: 0.5e9 } };
      return { name, open: async () => ({ work: { picture, edit: { blurs: [] } }, progress: {} }) };
    });
    tab.opening.receive({ joins: false, list: async () => sources });
    await tab.proceed();
    expect(/private window.*2 GB/.test(tab.pinned.get('large')?.text)).toBe(isSaid);
  }
});
