// The dialog that asks before something is done that cannot be taken back.
import { html, nothing, render, type TemplateResult } from 'lit-html';
import { byId } from './dom.js';

export interface Choice<Answer> {
  label: string;
  answer: Answer;
}

/** One thing that the question is about. */
export interface Row<Answer> {
  name: string;
  detail: string;
  picture?: HTMLCanvasElement;
  choices?: Choice<Answer>[];
}

export interface Question<Answer> {
  title: string;
  rows: Row<Answer>[];
  /** The safe way on, if there is one. */
  remedy?: Choice<Answer>;
  /** The way on that the question warns of. */
  anyway: Choice<Answer>;
}

let last: Promise<unknown> = Promise.resolve();

/** Resolves with the answer, or with undefined if the user cancels. Questions come one at a time. */
export function ask<Answer>(question: Question<Answer>): Promise<Answer | undefined> {
  const answer = last.then(() => showQuestion(question));
  last = answer;
  return answer;
}

function showQuestion<Answer>(question: Question<Answer>): Promise<Answer | undefined> {
  const { title, rows, remedy, anyway } = question;
  const dialog = byId<HTMLDialogElement>('question');
  return new Promise((resolve) => {
    function end(answer?: Answer): void {
      dialog.close();
      render(nothing, dialog);
      resolve(answer);
    }
    const choiceOf = (row: Row<Answer>, { label, answer }: Choice<Answer>): TemplateResult =>
      html`<button aria-label="${label}: ${row.name}" @click=${() => end(answer)}>
        ${label}
      </button>`;
    const rowOf = (row: Row<Answer>): TemplateResult =>
      html`<li>
        ${row.picture}
        <p><bdi>${row.name}</bdi> <span class="small">${row.detail}</span></p>
        ${row.choices?.map((choice) => choiceOf(row, choice))}
      </li>`;
    render(
      html`<h2 id="question-title">${title}</h2>
        <ul id="question-list" tabindex="0" aria-labelledby="question-title">
          ${rows.map(rowOf)}
        </ul>
        ${
          remedy &&
          html`<button id="remedy" class="primary" @click=${() => end(remedy.answer)}>
            ${remedy.label}
          </button>`
        }
        <button id="anyway" @click=${() => end(anyway.answer)}>${anyway.label}</button>
        <button id="go-back" @click=${() => end()}>Cancel</button>`,
      dialog,
    );
    dialog.oncancel = (event): void => {
      // The browser would close the next question too.
      event.preventDefault();
      end();
    };
    dialog.showModal();
    // Enter must not be the unsafe answer.
    byId(remedy ? 'remedy' : 'go-back').focus();
  });
}
