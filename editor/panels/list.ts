// The list of blurs: adding, selecting, switching off and deleting.
import { html, render, type TemplateResult } from 'lit-html';
import { guard } from 'lit-html/directives/guard.js';
import { live } from 'lit-html/directives/live.js';
import { repeat } from 'lit-html/directives/repeat.js';
import { add, remove, switchOn } from '../model/edits.js';
import { chooseTool, select } from '../model/selection.js';
import { byId } from '../page/dom.js';
import { BIN } from '../page/icons.js';
import { isWaiting, KINDS, namesOf, type Blur } from '../model/blur.js';
import type { Store } from '../model/store.js';
import { FacePictures } from './face-pictures.js';

function blurSummaryOf(blur: Blur): string {
  if (blur.kept) return 'kept sharp';
  if (!blur.on) return 'off';
  if (isWaiting(blur)) return 'not drawn yet';
  return blur.kind === 'hide' && blur.solid ? 'solid' : `${Math.max(...blur.radius)} px`;
}

export function connectList(store: Store): void {
  const list = byId('blurs');
  const pictures = new FacePictures();
  let shownId: number | undefined;

  function rowOf(blur: Blur, name: string): unknown {
    const isCurrent = blur.id === store.current.id;
    const isChecked = isCurrent && (!!store.state.target.selected || blur.kind !== 'hide');
    // Arrows go from row to row, so that Tab need not pass hundreds.
    const tabIndex = isCurrent ? 0 : -1;
    const picture = pictures.of(blur);
    function removeIt(): void {
      byId('stage').focus();
      store.apply(remove, blur);
    }
    const view = (): TemplateResult =>
      html`<li aria-current=${isCurrent}>
        <label>
          <input
            type="radio"
            name="blur"
            aria-label=${name}
            .checked=${live(isChecked)}
            @click=${() => store.apply(select, blur)}
          />
          ${picture}<span>${name}</span><span class="small">${blurSummaryOf(blur)}</span>
        </label>
        <input
          type="checkbox"
          role="switch"
          aria-label="${name} on"
          tabindex=${tabIndex}
          .checked=${live(blur.on)}
          @change=${() => store.apply(switchOn, blur, !blur.on)}
        />
        <button class="icon" aria-label="Delete ${name}" tabindex=${tabIndex} @click=${removeIt}>
          ${BIN}
        </button>
      </li>`;
    // A drag changes one row of hundreds.
    return guard([blur, name, isCurrent, isChecked, picture], view);
  }

  for (const kind of KINDS) {
    byId(`add-${kind}`).addEventListener('click', () => {
      store.apply(add, kind);
      if (kind === 'background' || store.tool === 'eraser')
        store.apply(chooseTool, kind === 'hide' ? 'rect' : 'lasso');
    });
  }

  store.watch(() => {
    if (store.isCommitted) pictures.update(store.work);
    const names = namesOf(store.edit);
    render(
      repeat(
        store.edit.blurs,
        ({ id }) => id,
        (blur, index) => rowOf(blur, names[index]),
      ),
      list,
    );
    const row = shownId !== store.current.id && list.querySelector('[aria-current=true]');
    if (!row) return;
    shownId = store.current.id;
    row.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  });
}
