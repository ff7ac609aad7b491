// Binds the panel's controls to the edit.
import { byId, enable, onClick, radios } from '../dom.js';
import type { Edit, Mode } from '../edit.js';
import type { Store } from '../store.js';
import { lengthControl } from './length-control.js';

const RADIUS = { max: 2000, knee: 2 };

export function connectSettings(store: Store): void {
  function length(
    id: string,
    range: typeof RADIUS,
    get: (edit: Edit) => number,
    set: (value: number, edit: Edit) => Partial<Edit>,
  ): void {
    const show = lengthControl(id, {
      ...range,
      onChange: (value, done) => store[done ? 'commit' : 'change'](set(value, store.edit)),
    });
    store.watch(() => show(get(store.edit)));
  }

  function check(
    id: string,
    key: 'linked' | 'invert' | 'linearLight',
    also?: (edit: Edit) => Partial<Edit>,
  ): void {
    const box = byId<HTMLInputElement>(id);
    box.addEventListener('change', () =>
      store.commit({ [key]: box.checked, ...also?.(store.edit) }),
    );
    store.watch(() => (box.checked = store.edit[key]));
  }

  function choice(
    name: string,
    get: (edit: Edit) => string,
    set: (value: string, edit: Edit) => Partial<Edit>,
  ): void {
    for (const radio of radios(name)) {
      radio.addEventListener('change', () => store.commit(set(radio.value, store.edit)));
      store.watch(() => (radio.checked = radio.value === get(store.edit)));
    }
  }

  length(
    'radius-x',
    RADIUS,
    ({ radius }) => radius[0],
    (x, { linked, radius }) => ({ radius: [x, linked ? x : radius[1]] }),
  );
  length(
    'radius-y',
    RADIUS,
    ({ radius }) => radius[1],
    (y, { radius }) => ({ radius: [radius[0], y] }),
  );
  length(
    'feather',
    { max: 1000, knee: 20 },
    ({ feather }) => feather,
    (feather) => ({ feather }),
  );
  length(
    'falloff',
    { max: 10_000, knee: 100 },
    ({ focus }) => focus.falloff,
    (falloff, { focus }) => ({ focus: { ...focus, falloff } }),
  );
  check('linked', 'linked', ({ radius: [x] }) => ({ radius: [x, x] }));
  check('invert', 'invert');
  check('linear-light', 'linearLight');
  choice(
    'mode',
    ({ mode }) => mode,
    (mode) => ({ mode: mode as Mode }),
  );
  choice(
    'zone',
    ({ focus }) => focus.type,
    (type, { focus }) => ({ focus: { ...focus, type: type as Edit['focus']['type'] } }),
  );
  const [edge, quality] = ['edge', 'quality'].map((id) => byId<HTMLSelectElement>(id));
  for (const select of [edge, quality])
    select.addEventListener('change', () => store.commit({ [select.id]: select.value }));
  onClick('undo', () => store.undo());
  onClick('redo', () => store.redo());

  store.watch(() => {
    const { edit, picture } = store.work;
    edge.value = edit.edge;
    quality.value = edit.linearLight ? 'precise' : edit.quality;
    quality.disabled = edit.linearLight;
    byId('radius-y').hidden = edit.linked;
    for (const part of document.querySelectorAll<HTMLElement>('[data-modes]'))
      part.hidden = !part.dataset.modes?.includes(edit.mode);
    enable('undo', store.canUndo);
    enable('redo', store.canRedo);
    byId('name').textContent = picture.name;
    byId('size').textContent = `${picture.width} × ${picture.height}`;
  });
}
