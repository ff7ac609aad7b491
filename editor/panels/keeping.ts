// Says that the work is kept in this browser, or that it is not.
import type { Jobs } from '../jobs/jobs.js';
import { quoted } from '../jobs/words.js';
import { run } from '../page/commands.js';
import { byId, onClick } from '../page/dom.js';
import { pin, showProblem, showWarning } from '../page/notices.js';

const TEXTS = {
  nothing: 'Your work, with the original picture, will be kept in this browser.',
  kept: 'Your work, with the original picture, is kept in this browser.',
  forgotten: 'This picture is not kept in this browser.',
  forgottenElsewhere:
    'This work was forgotten in another tab. Only “Save project” can keep it now.',
  failed: 'This browser’s storage is refused or full, so these pictures are not kept:',
};

const OFFERS = [
  { label: 'Save a project', accept: () => run('save') },
  { label: 'Make room', accept: () => run('recent') },
];

export function connectKeeping({ store, keeper, recent }: Jobs): void {
  function stateText(): string {
    if (keeper.isForgotten(store.work.picture)) return TEXTS.forgotten;
    return keeper.isKept(store.work.picture) ? TEXTS.kept : TEXTS.nothing;
  }

  function show(): void {
    const unkept = keeper.unkept.map(({ work }) => work.picture);
    const names = unkept.filter((each) => !keeper.isForgotten(each)).map(({ name }) => name);
    const text = names.length > 0 ? `${TEXTS.failed} ${quoted(names)}.` : '';
    Object.assign(byId('kept'), { textContent: text || stateText(), ariaBusy: keeper.isWriting });
    pin('storage', text ? { text, tone: 'problem', offers: OFFERS } : undefined);
  }

  show();
  keeper.onChange = show;
  keeper.onForgottenElsewhere = (isAmong): void => {
    if (store.set.states.some(({ work }) => isAmong(work.picture)))
      showWarning(TEXTS.forgottenElsewhere);
  };
  addEventListener('beforeunload', (event) => {
    if (keeper.isBehind) event.preventDefault();
  });
  onClick('forget', () => {
    // Undo can bring back any picture of the history, or any that was taken out.
    const { states, removed } = store.set;
    const all = [...states, ...removed.map(({ state }) => state)];
    const pictures = all.flatMap(({ history }) => history.steps.map(({ picture }) => picture));
    recent
      .forgetAll([...new Set(pictures)])
      .catch((error: unknown) => showProblem('The kept work could not be deleted.', error));
  });
}
