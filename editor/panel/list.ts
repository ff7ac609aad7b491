// The list of blurs: adding, selecting, switching off and deleting.
import { byId } from '../dom.js';
import { hasArea, KINDS, newBlur, type Blur, type Kind } from '../edit.js';
import type { Store } from '../store.js';

const NAMES: Record<Kind, string> = {
  hide: 'Hide',
  background: 'Background',
  focus: 'Focus',
  whole: 'Whole picture',
};

function nameOf(blur: Blur, blurs: Blur[]): string {
  const alike = blurs.filter(({ kind }) => kind === blur.kind);
  return NAMES[blur.kind] + (alike.length > 1 ? ` ${alike.indexOf(blur) + 1}` : '');
}

function summaryOf(blur: Blur): string {
  if (!blur.on) return 'off';
  if (hasArea(blur) && blur.area.length === 0) return 'not drawn yet';
  return blur.kind === 'hide' && blur.solid ? 'solid' : `${Math.max(...blur.radius)} px`;
}

export function connectList(store: Store): void {
  const list = byId('blurs');
  let shownId: number | undefined;

  function addRow(): void {
    const index = list.children.length;
    list.append(byId<HTMLTemplateElement>('blur').content.cloneNode(true));
    const [choice, onOff, remove] =
      list.children[index].querySelectorAll<HTMLInputElement>('input, button');
    const blur = (): Blur => store.edit.blurs[index];
    choice.addEventListener('change', () => store.select(blur().id));
    onOff.addEventListener('change', () => {
      store.put({ ...blur(), on: onOff.checked });
      store.commit();
    });
    remove.addEventListener('click', () => {
      // The last row is about to go, and would take the keyboard's place with it.
      if (index === list.children.length - 1) byId('stage').focus();
      store.remove(blur());
    });
  }

  for (const kind of KINDS) {
    byId(`add-${kind}`).addEventListener('click', () => {
      const { picture, edit } = store.work;
      const waiting = edit.blurs.find(
        (blur) => blur.kind === kind && hasArea(blur) && blur.area.length === 0,
      );
      store.put(waiting ?? newBlur(kind, picture, edit));
      store.commit();
      if (kind === 'background' || store.tool === 'eraser')
        store.chooseTool(kind === 'hide' ? 'rect' : 'lasso');
    });
  }

  store.watch(() => {
    const { blurs } = store.edit;
    while (list.children.length > blurs.length) list.lastElementChild?.remove();
    while (list.children.length < blurs.length) addRow();
    blurs.forEach((blur, index) => {
      const [row, name] = [list.children[index], nameOf(blur, blurs)];
      const [choice, onOff, remove] = row.querySelectorAll<HTMLInputElement>('input, button');
      const [title, summary] = row.querySelectorAll('span');
      Object.assign(choice, { checked: blur === store.selected, ariaLabel: name });
      Object.assign(onOff, { checked: blur.on, ariaLabel: `${name} on` });
      remove.ariaLabel = `Delete ${name}`;
      title.textContent = name;
      summary.textContent = summaryOf(blur);
      if (!choice.checked || shownId === blur.id) return;
      shownId = blur.id;
      row.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    });
  });
}
