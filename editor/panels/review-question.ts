// The question before work leaves the editor, in words and pictures.
import type { Notice, Offer } from '../jobs/user.js';
import { countOf } from '../jobs/words.js';
import { namesOf, type FaceBox } from '../model/blur.js';
import { memberCountOf, type PictureSet } from '../model/picture-set.js';
import { doubtsOf, leaksOf, type Fault, type Leak } from '../model/review.js';
import type { State } from '../model/state.js';
import type { Picture } from '../model/work.js';
import { ask, type Choice, type Row } from '../page/question.js';
import { drawCrops, type Crop } from '../rendering/crops.js';

/** A way out of the editor. */
export interface Way {
  act: 'Export' | 'Copy' | 'Share';
  /** Whether it writes every picture of the set, and not the one on show. */
  takesAll?: boolean;
}

export type Answer =
  | { act: 'go on' | 'mend' | 'search' }
  | { act: 'accept'; offer: Offer }
  | { act: 'show'; picture: Picture; leak?: Leak }
  | { act: 'dismiss'; picture: Picture; face: FaceBox };

/** One picture, and what the review has found in it. */
export interface Verdict {
  state: State;
  /** Its place in the set, from 1. */
  number: number;
  leaks: Leak[];
  doubts: string[];
}

const CROP_SIDE = 96;

const FAULTS: Record<Fault, string> = {
  off: 'is switched off',
  weak: 'is only lightly blurred',
  soft: 'shows through its feather',
  face: 'shows',
};

/** The pictures that there is something to ask about. */
export function verdictsOn(states: readonly State[], { takesAll }: Way): Verdict[] {
  return states
    .map((state, index) => ({
      state,
      number: index + 1,
      leaks: leaksOf(state.work),
      doubts: takesAll ? doubtsOf(state) : [],
    }))
    .filter(({ leaks, doubts }) => leaks.length + doubts.length > 0);
}

function questionRowsOf(
  { state, number, leaks, doubts }: Verdict,
  { takesAll }: Way,
): Row<Answer>[] {
  const { picture, edit } = state.work;
  const title = `${number}. ${picture.name}`;
  const names = namesOf(edit);
  const show = (leak?: Leak): Choice<Answer> => ({
    label: 'Show',
    answer: { act: 'show', picture, leak },
  });
  const ofLeaks = leaks.map((leak): Row<Answer> => {
    const { fault, hide, face } = leak;
    const name = hide ? names[edit.blurs.indexOf(hide)] : 'A found face';
    const choices = [show(leak)];
    if (face) choices.unshift({ label: 'Not a face', answer: { act: 'dismiss', picture, face } });
    const size = { width: CROP_SIDE, height: CROP_SIDE };
    return {
      name: takesAll ? title : name,
      detail: takesAll ? `${name} ${FAULTS[fault]}` : FAULTS[fault],
      picture: Object.assign(document.createElement('canvas'), size),
      choices,
    };
  });
  const ofDoubts = { name: title, detail: doubts.join(', '), choices: [show()] };
  return doubts.length > 0 ? [...ofLeaks, ofDoubts] : ofLeaks;
}

const rowOfGap = ({ text, offers = [] }: Notice): Row<Answer> => ({
  name: 'Missing',
  detail: text,
  choices: offers.map((offer) => ({ label: offer.label, answer: { act: 'accept', offer } })),
});

function questionTitleOf(verdicts: Verdict[], { takesAll }: Way, set: PictureSet): string {
  if (takesAll && set.absent.length > 0)
    return `Only ${set.states.length} of the set’s ${memberCountOf(set)} files would be exported`;
  if (takesAll) return `${verdicts.length} of ${set.states.length} pictures may still show a face`;
  const [{ leaks }] = verdicts;
  const isOne = leaks.length === 1;
  if (leaks.every(({ hide }) => hide))
    return isOne ? 'One hide does not hide' : `${leaks.length} hides do not hide`;
  return isOne ? 'One face is not hidden' : `${leaks.length} places are not hidden`;
}

function remedyOf(verdicts: Verdict[]): Choice<Answer> | undefined {
  const count = verdicts.flatMap(({ leaks }) => leaks).length;
  const doubts = verdicts.flatMap((verdict) => verdict.doubts);
  if (count === 0 && !doubts.includes('not searched')) return undefined;
  if (count === 0) return { label: 'Find faces first', answer: { act: 'search' } };
  const label =
    doubts.length > 0
      ? `Mend ${countOf(count, 'place')}`
      : `Mend ${count === 1 ? 'it' : 'them'} and go on`;
  return { label, answer: { act: 'mend' } };
}

/** Fills in the rows' pictures, one photo at a time. The names say enough without them. */
async function drawPictures(verdicts: Verdict[], rows: Row<Answer>[][]): Promise<void> {
  // The question is on the page from the next frame on.
  await new Promise(requestAnimationFrame);
  for (const [index, { state, leaks }] of verdicts.entries()) {
    const crops = leaks.map(({ box }, at) => ({ canvas: rows[index][at].picture, box }) as Crop);
    if (crops[0]?.canvas.isConnected) await drawCrops(state.work.picture, crops).catch(() => null);
  }
}

export function askAbout(
  verdicts: Verdict[],
  missing: Notice[],
  way: Way,
  set: PictureSet,
): Promise<Answer | undefined> {
  const rows = verdicts.map((verdict) => questionRowsOf(verdict, way));
  const answer = ask<Answer>({
    title: questionTitleOf(verdicts, way, set),
    rows: [...missing.map(rowOfGap), ...rows.flat()],
    remedy: remedyOf(verdicts),
    anyway: { label: `${way.act} anyway`, answer: { act: 'go on' } },
  });
  void drawPictures(verdicts, rows);
  return answer;
}

/** What a file shows that was meant to be hidden, in sentences. */
export function warningOf(leaks: Leak[]): string {
  const say = (faults: Fault[], one: string, many: string, state: string): string => {
    const { length } = leaks.filter(({ fault }) => faults.includes(fault));
    return length === 0 ? '' : `${length === 1 ? `One ${one}` : `${length} ${many}`} ${state}.`;
  };
  const sentences = [
    say(['off'], 'hide is', 'hides are', 'switched off, so the picture shows what is there'),
    say(['weak', 'soft'], 'hide is', 'hides are', 'only lightly blurred'),
    say(['face'], 'found face is', 'found faces are', 'not hidden'),
  ];
  return sentences.filter(Boolean).join(' ');
}
