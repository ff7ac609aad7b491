// Asks before something is written that may show more than the user means it to.
import { byId } from './dom.js';

export interface Finding {
  name: string;
  /** What is wrong with it. */
  problem: string;
  picture?: HTMLCanvasElement;
}

export interface Question {
  title: string;
  findings: Finding[];
  /** The safe way on, if there is one. */
  remedy?: { label: string; run: () => void };
  /** Called within the click, which the clipboard and sharing need. */
  goOn: () => void;
  onCancel?: () => void;
}

function rowOf({ name, problem, picture }: Finding): HTMLLIElement {
  const row = document.createElement('li');
  const title = Object.assign(document.createElement('bdi'), { textContent: name });
  const summary = Object.assign(document.createElement('span'), { textContent: problem });
  summary.className = 'small';
  row.append(picture ?? '', title, ' ', summary);
  return row;
}

export function ask({ title, findings, remedy, goOn, onCancel }: Question): void {
  const dialog = byId<HTMLDialogElement>('question');
  const list = byId('question-list');
  function answer(id: string, action?: () => void): void {
    byId(id).onclick = (): void => {
      dialog.close();
      list.replaceChildren();
      action?.();
    };
  }
  byId('question-title').textContent = title;
  list.replaceChildren(...findings.map(rowOf));
  byId('remedy').textContent = remedy?.label ?? '';
  byId('remedy').hidden = !remedy;
  answer('remedy', remedy?.run);
  answer('anyway', goOn);
  answer('go-back', onCancel);
  dialog.oncancel = (): void => byId('go-back').click();
  dialog.showModal();
  // Enter must not be the unsafe answer.
  byId(remedy ? 'remedy' : 'go-back').focus();
}
