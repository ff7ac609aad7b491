// Binds the panel's controls to the current blur.
import { adjust, type BlurPatch } from '../model/edits.js';
import { canPutBack, putBack } from '../model/picture-set.js';
import { chooseTool } from '../model/selection.js';
import { canRedo, canUndo, type ToolName } from '../model/state.js';
import { commit, redo, undo } from '../model/steps.js';
import { define } from '../page/commands.js';
import { byId, enable, radios } from '../page/dom.js';
import { LARGEST_RADIUS, type Blur } from '../model/blur.js';
import { dismiss, showNote } from '../page/notices.js';
import type { Store } from '../model/store.js';
import { lengthControl } from '../page/length-control.js';

const RADIUS = { max: LARGEST_RADIUS, knee: 2 };

type Flag = 'linked' | 'linearLight' | 'dither' | 'solid' | 'featherOutward' | 'isolate';

export function connectSettings(store: Store): void {
  function set(patch: BlurPatch, done = true): void {
    store.apply(adjust, patch);
    if (done) store.apply(commit);
  }

  function length(
    id: string,
    range: typeof RADIUS,
    get: (blur: Blur) => number,
    patch: (value: number, blur: Blur) => BlurPatch,
  ): void {
    const show = lengthControl(id, {
      ...range,
      onChange: (value, done) => set(patch(value, store.current), done),
    });
    store.watch(() => show(get(store.current)));
  }

  function check(id: string, key: Flag, also?: (blur: Blur) => BlurPatch): void {
    const box = byId<HTMLInputElement>(id);
    box.addEventListener('change', () => set({ [key]: box.checked, ...also?.(store.current) }));
    store.watch(() => (box.checked = store.current[key]));
  }

  function choice(name: string, get: () => string, choose: (value: string) => void): void {
    for (const radio of radios(name)) {
      radio.addEventListener('change', () => choose(radio.value));
      store.watch(() => (radio.checked = radio.value === get()));
    }
  }

  length(
    'radius-x',
    RADIUS,
    ({ radius }) => radius[0],
    (x, { linked, radius }) => ({ radius: [x, linked ? x : radius[1]], autoRadius: false }),
  );
  length(
    'radius-y',
    RADIUS,
    ({ radius }) => radius[1],
    (y, { radius }) => ({ radius: [radius[0], y], autoRadius: false }),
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
  check('linear-light', 'linearLight');
  check('dither', 'dither');
  check('solid', 'solid');
  check('feather-outward', 'featherOutward');
  check('isolate', 'isolate');
  choice(
    'tool',
    () => store.tool,
    (tool) => store.apply(chooseTool, tool as ToolName),
  );
  choice(
    'zone',
    () => store.current.focus.type,
    (type) => set({ focus: { ...store.current.focus, type: type as Blur['focus']['type'] } }),
  );
  const edge = byId<HTMLSelectElement>('edge');
  const quality = byId<HTMLSelectElement>('quality');
  const colour = byId<HTMLInputElement>('colour');
  for (const field of [edge, quality, colour])
    field.addEventListener('change', () => set({ [field.id]: field.value }));
  colour.addEventListener('input', () => set({ colour: colour.value }, false));
  function move(step: () => boolean): void {
    const { picture } = store.work;
    if (!step()) return;
    // What a note says of the last step may no longer hold.
    dismiss();
    if (store.work.picture !== picture) showNote(`You are now on “${store.work.picture.name}”.`);
  }
  define('undo', () =>
    move(() =>
      canPutBack(store.set) ? store.applyToSet(putBack) : canUndo(store.state) && store.apply(undo),
    ),
  );
  define('redo', () => move(() => store.apply(redo)));

  store.watch(() => {
    const { current, tool, work } = store;
    edge.value = current.edge;
    quality.value = current.linearLight ? 'precise' : current.quality;
    quality.disabled = current.linearLight;
    colour.value = current.colour;
    // A part of the panel shows if each of its comma-separated conditions names a state that holds.
    const states = [
      current.kind,
      tool,
      current.solid ? 'solid' : 'blurred',
      current.linked ? 'linked' : 'unlinked',
    ];
    for (const part of document.querySelectorAll<HTMLElement>('[data-when]')) {
      const conditions = part.dataset.when?.split(',') ?? [];
      part.hidden = !conditions.every((any) =>
        any
          .trim()
          .split(' ')
          .some((state) => states.includes(state)),
      );
    }
    enable('undo', canUndo(store.state) || canPutBack(store.set));
    enable('redo', canRedo(store.state));
    byId('name').textContent = work.picture.name;
    byId('size').textContent = `${work.picture.width} × ${work.picture.height}`;
  });
}
