// A browser for the jobs' tests: storage in memory, whose every answer waits until it is let through.
import { draw } from '../model/edits.js';
import { hasWork } from '../model/state.js';
import { commit } from '../model/steps.js';
import { startJobs } from './jobs.js';

/** A picture's file holds its name. */
const pictureOf = (name) => ({ name, width: 99, height: 99, original: new Blob([name]), note: '' });
const workOf = (name) => ({ picture: pictureOf(name), edit: { blurs: [] } });
const pause = () => new Promise(setImmediate);

/** A hide that can be told from all others by its mark. */
export const hide = (state, mark) =>
  commit(draw(state, { type: 'rect', x: mark, y: 9, width: 20, height: 20 }));
export const marksOf = ({ blurs }) => blurs.map(({ area }) => area[0].x);

export class Browser {
  records = new Map();
  /** How many pictures storage holds. */
  room = Infinity;
  isRefusing = false;
  isUnreadable = () => false;
  /** The user's answer to every question. */
  agrees = true;
  questions = [];
  onWrite;
  #ownId = null;
  #time = 0;
  #held = [];

  /** Lets so many answers through. Without a count, it waits until nothing is left to do. */
  async proceed(count = Infinity) {
    for (let done = 0, idle = 0; done < count && idle < 3;) {
      await pause();
      const next = this.#held.shift();
      next?.();
      done += next ? 1 : 0;
      idle = next ? 0 : idle + 1;
    }
    await pause();
  }

  /** Loads the page. What the one before it was waiting for never comes. */
  async load() {
    const held = (this.#held = []);
    this.wait = () => new Promise((resolve) => held.push(resolve));
    const pinned = (this.pinned = new Map());
    const user = {
      tell: (notice) => (this.last = notice),
      pin: (topic, notice) => (notice ? pinned.set(topic, notice) : pinned.delete(topic)),
      showTask() {},
      confirm: async (question) => {
        this.questions.push({ ...question, agreed: this.agrees });
        return this.agrees;
      },
    };
    const tabs = {
      hasLocks: () => true,
      ownId: () => this.#ownId,
      claim: async (id) => !!(this.#ownId = id),
      release() {},
      ofOthers: async () => [],
      tellForgotten() {},
      onForgotten() {},
    };
    const { wait } = this;
    const face = { x: 50, y: 60, side: 20, angle: 0, earOffset: 0, confidence: 1 };
    const startModels = () => ({
      load: wait,
      end() {},
      weightOf: () => 1,
      findFaces: () => wait().then(() => [face]),
    });
    const openSample = async () => workOf('sample');
    let jobs;
    const shelf = this.#shelf(wait);
    void startJobs({ user, tabs, shelf, startModels, openSample }).then((all) => (jobs = all));
    while (!jobs) await this.proceed(1);
    return Object.assign(this, jobs);
  }

  /** A name that ends in `.mov` is no picture. */
  give(names, joins = false) {
    const { wait } = this;
    const sources = names.map((name) => ({
      name,
      read: async () => new File([name], name),
      async open() {
        await wait();
        if (name.endsWith('.mov')) throw new Error('It is not a picture.');
        return { work: workOf(name), progress: {} };
      },
    }));
    this.opening.receive({ joins, list: async () => sources });
  }

  async open(names, joins) {
    this.give(names, joins);
    await this.proceed();
  }

  async finish(promise) {
    await this.proceed();
    return promise;
  }

  get names() {
    return this.store.set.states.map(({ work }) => work.picture.name);
  }

  #shelf(wait) {
    const { records } = this;
    const check = (id) => {
      const pictures = [...records.values()].filter((each) => each.edit && each.id !== id);
      if (this.isRefusing) throw new Error('injected');
      if (id && pictures.length >= this.room) throw new DOMException('', 'QuotaExceededError');
    };
    const shelf = {
      list: () => [...records.values()].map((each) => ({ ...each, time: each.rank })),
      read: (id) => {
        const { name, edit, faces, ...rest } = records.get(id) ?? {};
        if (!edit || this.isUnreadable(name)) throw new Error('It cannot be read.');
        return { ...rest, work: { picture: pictureOf(name), edit, faces } };
      },
      write: (snapshot, { id, time, lastTime }) => {
        const { work, progress, membership } = snapshot;
        if (records.get(id)?.edit && records.get(id).time !== lastTime) return false;
        check(id);
        const { picture, edit, faces } = work;
        const record = { id, time, rank: ++this.#time, name: picture.name, edit, faces };
        records.set(id, { ...record, progress, membership, hasWork: hasWork(snapshot) });
        this.onWrite?.(records.get(id));
        return true;
      },
      holdPlaces(absent) {
        check();
        for (const { id, name, membership, problem } of absent)
          if (!records.get(id)?.edit)
            records.set(id, { id, rank: 0, name, membership, progress: {}, absent: { problem } });
      },
      delete: (ids) => ids.forEach((id) => records.delete(id)),
      findWork: () => new Map(),
    };
    const delayed = Object.entries(shelf).map(([name, act]) => [
      name,
      (...values) => wait().then(() => act(...values)),
    ]);
    return Object.fromEntries(delayed);
  }
}
