// The list of blurs: adding, selecting, switching off and deleting.
import { add, remove, switchOn } from '../model/edits.js';
import { chooseTool, select } from '../model/selection.js';
import { byId } from '../page/dom.js';
import { isWaiting, KINDS, namesOf, type Blur } from '../model/blur.js';
import type { Store } from '../model/store.js';

function summaryOf(blur: Blur): string {
  if (blur.kept) return 'kept sharp';
  if (!blur.on) return 'off';
  if (isWaiting(blur)) return 'not drawn yet';
  return blur.kind === 'hide' && blur.solid ? 'solid' : `${Math.max(...blur.radius)} px`;
}

export function connectList(store: Store): void {
  const list = byId('blurs');
  const states = new WeakMap<Element, string>();
  let shownId: number | undefined;

  function addRow(): void {
    const index = list.children.length;
    list.append(byId<HTMLTemplateElement>('blur').content.cloneNode(true));
    const [choice, onOff, deleteButton] =
      list.children[index].querySelectorAll<HTMLInputElement>('input, button');
    const blur = (): Blur => store.edit.blurs[index];
    choice.addEventListener('click', () => store.apply(select, blur()));
    onOff.addEventListener('change', () => store.apply(switchOn, blur(), onOff.checked));
    // The next row takes this one's place, so a second press or click must not reach it.
    deleteButton.addEventListener('click', ({ detail: clicks }) => {
      byId('stage').focus();
      if (clicks < 2) store.apply(remove, blur());
    });
  }

  for (const kind of KINDS) {
    byId(`add-${kind}`).addEventListener('click', () => {
      store.apply(add, kind);
      if (kind === 'background' || store.tool === 'eraser')
        store.apply(chooseTool, kind === 'hide' ? 'rect' : 'lasso');
    });
  }

  store.watch(() => {
    const { blurs } = store.edit;
    const { current } = store;
    const isSelected = !!store.state.target.selected;
    while (list.children.length > blurs.length) list.lastElementChild?.remove();
    while (list.children.length < blurs.length) addRow();
    const names = namesOf(store.edit);
    blurs.forEach((blur, index) => {
      const row = list.children[index];
      const name = names[index];
      const isCurrent = blur.id === current.id;
      const checked = isCurrent && (isSelected || blur.kind !== 'hide');
      // A drag changes one row of hundreds.
      const state = String([blur.id, name, summaryOf(blur), isCurrent, checked]);
      if (states.get(row) === state) return;
      states.set(row, state);
      const [choice, onOff, deleteButton] = row.querySelectorAll<HTMLInputElement>('input, button');
      const [title, summary] = row.querySelectorAll('span');
      row.ariaCurrent = String(isCurrent);
      Object.assign(choice, { checked, ariaLabel: name });
      Object.assign(onOff, { checked: blur.on, ariaLabel: `${name} on` });
      // Arrows go from row to row, so that Tab need not pass hundreds.
      onOff.tabIndex = deleteButton.tabIndex = isCurrent ? 0 : -1;
      deleteButton.ariaLabel = `Delete ${name}`;
      title.textContent = name;
      summary.textContent = summaryOf(blur);
      if (!isCurrent || shownId === blur.id) return;
      shownId = blur.id;
      row.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    });
  });
}
