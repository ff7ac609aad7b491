// Says what a set lacks, for as long as it lacks it.
import type { Absentee } from '../model/picture-set.js';
import { byOrder } from '../model/state.js';
import type { Store } from '../model/store.js';
import { problemsText } from './opening-report.js';
import type { Opening } from './opening.js';
import type { Notice, Offer, User } from './user.js';
import { countOf, quoted } from './words.js';

const GAP_KINDS = ['refused', 'unreadable', 'stopped', 'cut off'] as const;
type GapKind = (typeof GAP_KINDS)[number];

/** Chromium's private windows hold about 2 GB of files in all, the exported ones among them. */
const PRIVATE_GIGABYTES = { all: 2, safe: 1.5 };

/** Undefined for a picture that is still to come. */
function kindOf({ problem, isKept, isStopped, open }: Absentee): GapKind | undefined {
  if (problem) return isKept ? 'unreadable' : 'refused';
  if (!open) return 'cut off';
  return isStopped ? 'stopped' : undefined;
}

export class Gaps {
  readonly #store: Store;
  readonly #opening: Opening;
  readonly #user: User;

  constructor(store: Store, opening: Opening, user: User) {
    this.#store = store;
    this.#opening = opening;
    this.#user = user;
    store.watchPart(
      ({ absent }) => absent,
      () => GAP_KINDS.forEach((kind) => user.pin(kind, this.#noticeOf(kind))),
    );
    store.watchPart(
      ({ states }) =>
        states.reduce((sum, { work }) => sum + work.picture.original.size, 0) >
        PRIVATE_GIGABYTES.safe * 1e9,
      (isLarge) => {
        const text = `This set has over ${PRIVATE_GIGABYTES.safe} GB. A private window holds only about ${PRIVATE_GIGABYTES.all} GB of files, so it may be unable to open or export it.`;
        user.pin('large', isLarge ? { text, tone: 'warning' } : undefined);
      },
    );
  }

  /** One notice for each reason why pictures are missing. */
  get notices(): Notice[] {
    return GAP_KINDS.flatMap((kind) => this.#noticeOf(kind) ?? []);
  }

  #absentOf(kind: GapKind): Absentee[] {
    return this.#store.set.absent.filter((each) => kindOf(each) === kind).sort(byOrder);
  }

  #noticeOf(kind: GapKind): Notice | undefined {
    const absent = this.#absentOf(kind);
    if (absent.length === 0) return undefined;
    const count = countOf(absent.length, 'picture');
    const names = quoted(absent.map(({ name }) => name));
    const retry = (label: string): Offer => ({
      label,
      accept: () => this.#opening.retry(this.#absentOf(kind)),
    });
    const leaveOut = { label: 'Leave out', accept: () => this.#leaveOut(kind) };
    if (kind === 'refused')
      return {
        text: problemsText(absent),
        tone: 'problem',
        onDismiss: () => void leaveOut.accept(),
      };
    if (kind === 'unreadable') {
      const text = `The set lacks ${count} whose work is kept.\n${problemsText(absent)}`;
      return { text, tone: 'problem', offers: [retry('Try again'), leaveOut] };
    }
    if (kind === 'stopped') {
      const text = `The set lacks ${count}, because opening was stopped: ${names}.`;
      return { text, tone: 'warning', offers: [retry('Open the rest'), leaveOut] };
    }
    const text = `The set lacks ${count}, which this browser has not kept. Add the files again: ${names}.`;
    return { text, tone: 'warning', offers: [leaveOut] };
  }

  async #leaveOut(kind: GapKind): Promise<void> {
    const absent = this.#absentOf(kind);
    const kept = absent.filter(({ isKept }) => isKept);
    const rows = kept.map(({ name }) => ({ name, detail: 'with any work on it' }));
    const title = `Delete ${countOf(kept.length, 'kept picture')}?`;
    if (kept.length === 0 || (await this.#user.confirm({ title, rows, act: 'Delete' })))
      this.#opening.leaveOut(absent);
  }
}
