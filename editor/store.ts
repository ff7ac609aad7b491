import { isBox, type BoxPart, type Part, type Stroke } from './area.js';
import { erasedFrom, takes, withArea, withPart } from './drawing.js';
import {
  checkEdit,
  hidesOf,
  isWaiting,
  MAX_BLURS,
  newBlur,
  withBlurs,
  type Blur,
  type Edit,
  type Kind,
} from './edit.js';
import type { Work } from './files/project.js';
import { hideOf } from './heads.js';
import { History } from './history.js';
import type { Face } from './vision/faces.js';

export type ToolName = 'rect' | 'ellipse' | 'lasso' | 'brush' | 'eraser' | 'zone' | 'pan';

const TOOLS: Record<Kind, ToolName[]> = {
  hide: ['rect', 'ellipse', 'brush', 'eraser'],
  background: ['lasso', 'rect', 'brush', 'eraser'],
  focus: ['zone'],
  whole: ['pan'],
};

export type Settings = Partial<Omit<Blur, 'id' | 'kind' | 'area'>>;

/** What the user's next act is aimed at. */
interface Target {
  /** The blur that the settings apply to. Without one, they apply to the next blur of `kind`. */
  id?: number;
  kind: Kind;
  /** The part of its area that was last drawn or clicked. */
  part?: number;
  /** By a click on it or on its row, and not merely by being drawn. */
  selected?: boolean;
  /** The faces that were just found with it. Settings apply to them too. */
  batch?: number[];
}

/** No hide is a target unasked. */
function firstTarget({ blurs }: Edit): Target {
  const last = blurs.findLast(({ on }) => on) ?? blurs.at(-1);
  return last?.kind === 'hide' ? { kind: 'hide' } : { id: last?.id, kind: last?.kind ?? 'whole' };
}

/**
 * The work in progress, and every way to change it. What is hidden becomes visible only by an act
 * that is aimed at that very hide: `draw` can only add, `erase` reaches what the stroke passes
 * over, and the rest reach the target or the row that they name. A drag is many changes and one `commit`.
 */
export class Store {
  readonly #listeners: (() => void)[] = [];
  readonly #onRefusal: (error: unknown) => void;
  readonly #history: History;
  #work: Work;
  #target: Target;
  /** The target without the gesture in progress. */
  #committedTarget: Target;
  /** The last hide that was the target. A new one takes its solid colour. */
  #lastHide?: Blur;
  #tool: ToolName = 'rect';

  constructor(work: Work, onRefusal: (error: unknown) => void) {
    this.#work = work;
    this.#history = new History(work);
    this.#target = this.#committedTarget = firstTarget(work.edit);
    this.#onRefusal = onRefusal;
  }

  get work(): Work {
    return this.#work;
  }

  get edit(): Edit {
    return this.#work.edit;
  }

  get committed(): Work {
    return this.#history.current;
  }

  get steps(): readonly Work[] {
    return this.#history.steps;
  }

  /** The blur that the settings apply to. If there is none, a new one that joins the list when it is changed. */
  get current(): Blur {
    return this.#blurOf(this.#target, this.edit);
  }

  /** Whether the current blur was selected, by a click on it or on its row. */
  get isSelected(): boolean {
    return !!this.#target.selected;
  }

  /** The one box that may be moved, resized or turned. */
  get selectedBox(): BoxPart | undefined {
    const part = this.isSelected ? this.current.area[this.#target.part ?? -1] : undefined;
    return part && isBox(part) ? part : undefined;
  }

  /** The last one chosen, if the current blur can use it. */
  get tool(): ToolName {
    const tools = TOOLS[this.#target.kind];
    return tools.includes(this.#tool) ? this.#tool : tools[0];
  }

  /** What the eraser acts on. While a subject is mended, it leaves the hides alone. */
  get erasable(): Blur[] {
    return this.#erasableIn(this.edit);
  }

  get canUndo(): boolean {
    return this.#history.canMove(-1) || this.#history.differsFrom(this.#work);
  }

  get canRedo(): boolean {
    return this.#history.canMove(1) && !this.#history.differsFrom(this.#work);
  }

  /** Calls back now and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  /** Resolves when no drag is in progress. */
  async whenCommitted(): Promise<void> {
    while (this.#work !== this.committed) await new Promise((resolve) => setTimeout(resolve, 50));
  }

  chooseTool(tool: ToolName): void {
    this.#tool = tool;
    this.#show(this.#work);
  }

  select({ id, kind, area }: Blur, part = area.findLastIndex(isBox)): void {
    this.#aim({ id, kind, part: part < 0 ? undefined : part, selected: true });
  }

  /** Other kinds than a hide keep their settings and tools in view. */
  deselect(): void {
    const { id, kind } = this.#target;
    this.#aim({ id: kind === 'hide' ? undefined : id, kind });
  }

  add(kind: Kind): void {
    const blur = this.#next(kind, this.edit);
    this.#put(this.edit, [blur], { id: blur.id, kind, selected: true });
    this.commit();
  }

  adjust(settings: Settings): void {
    const { current } = this;
    const batch = this.edit.blurs.filter(({ id }) => this.#target.batch?.includes(id));
    const blurs = [current, ...batch].map((blur) => ({ ...blur, ...settings }));
    this.#put(this.edit, blurs, { ...this.#target, id: current.id });
  }

  switchOn(blur: Blur, on: boolean): void {
    this.#put(this.edit, [{ ...blur, on }]);
    this.commit();
  }

  /** Adds a part to what is committed, so each call of a gesture replaces the last. */
  draw(part: Part): void {
    const { edit } = this.committed;
    const current = this.#blurOf(this.#committedTarget, edit);
    const blur = takes(current, part) ? current : this.#next('hide', edit);
    const { id, kind, area } = blur;
    this.#put(edit, [withPart(blur, part)], { id, kind, part: area.length });
  }

  /** As with `draw`, each call of a gesture replaces the last. */
  erase(stroke: Stroke): void {
    const { edit } = this.committed;
    // What was drawn last is not the last act any more, so Delete must not reach it.
    const target = { ...this.#target, part: this.isSelected ? this.#target.part : undefined };
    this.#put(edit, erasedFrom(this.#erasableIn(edit), stroke), target);
  }

  /**
   * Adds a hide for each face, as one step, while the list has room. Gives their number. With `aim`,
   * the settings then apply to all of them, and show those of the largest.
   */
  hideFaces(faces: Face[], aim: boolean): number {
    const { picture, edit } = this.#work;
    const { solid, colour } = this.#next('hide', edit);
    const blank = { ...newBlur('hide', picture, edit), solid, colour };
    const hides = faces
      .slice(0, MAX_BLURS - edit.blurs.length)
      .map((face, index) => hideOf({ ...blank, id: blank.id + index }, face));
    if (hides.length === 0) return 0;
    const [largest] = hides.toSorted((a, b) => b.radius[0] - a.radius[0]);
    const all: Target = { id: largest.id, kind: 'hide', batch: hides.map(({ id }) => id) };
    this.#put(edit, hides, aim ? all : this.#target);
    this.commit();
    return hides.length;
  }

  /** Puts a part in the place of what a Background blur had `before`. Returns false if that blur is gone. */
  setSubject(before: Blur, part: Part): boolean {
    const blur = this.edit.blurs.find(({ id, kind }) => id === before.id && kind === before.kind);
    if (!blur) return false;
    const since = blur.area.filter((each) => !before.area.includes(each));
    const isTarget = this.#target.id === blur.id;
    // The part has a soft edge of its own, which a feather would replace.
    const subject = { ...blur, on: true, feather: 0, area: [part, ...since] };
    this.#put(this.edit, [subject], isTarget ? { id: blur.id, kind: blur.kind } : this.#target);
    this.commit();
    return true;
  }

  reshape(change: (box: BoxPart) => BoxPart): void {
    const { current, selectedBox } = this;
    if (!selectedBox) return;
    const area = current.area.map((part) => (part === selectedBox ? change(selectedBox) : part));
    this.#put(this.edit, [withArea(current, area)]);
  }

  /** Leaves nothing selected, so that deleting twice deletes once. */
  remove({ id }: Blur): void {
    const blurs = this.edit.blurs.filter((blur) => blur.id !== id);
    const drawsHides = this.#target.kind === 'hide' || blurs.some(({ kind }) => kind === 'hide');
    this.#target = { kind: drawsHides ? 'hide' : 'whole' };
    this.#work = { ...this.#work, edit: { blurs } };
    this.commit();
  }

  /** Deletes the part that was just drawn or clicked, or else the selected blur. */
  removeTarget(): void {
    const [{ part, selected }, { current }] = [this.#target, this];
    if (part === undefined && !selected) return;
    const rest = part === undefined ? [] : current.area.toSpliced(part, 1);
    if (rest.every(({ erase }) => erase)) return this.remove(current);
    this.#put(this.edit, [withArea(current, rest)]);
    this.commit();
    this.deselect();
  }

  commit(): void {
    this.#committedTarget = this.#target;
    if (!this.#history.differsFrom(this.#work)) return this.revert();
    this.#history.push(this.#work);
    this.#show(this.#work);
  }

  /** Takes back what has not been committed. */
  revert(): void {
    if (this.#work !== this.committed) this.#show(this.committed, this.#committedTarget);
  }

  open(work: Work): void {
    this.commit();
    this.#history.push(work);
    this.#showStep();
  }

  undo(): void {
    this.commit();
    this.#history.move(-1);
    this.#showStep();
  }

  redo(): void {
    if (!this.canRedo) return;
    this.#history.move(1);
    this.#showStep();
  }

  /** The target stays only if it is still the same thing. */
  #showStep(): void {
    const [work, before] = [this.committed, this.current];
    const isSamePicture = work.picture === this.#work.picture;
    const after = work.edit.blurs.find(({ id }) => id === this.#target.id);
    if (!isSamePicture) [this.#lastHide, this.#tool] = [undefined, 'rect'];
    this.#work = work;
    if (!isSamePicture) this.#aim(firstTarget(work.edit));
    else if (after?.area.length === before.area.length) this.#aim(this.#target);
    else if (after) this.#aim({ id: after.id, kind: after.kind });
    else this.#aim(before.kind === 'hide' ? { kind: 'hide' } : firstTarget(work.edit));
  }

  #blurOf({ id, kind }: Target, edit: Edit): Blur {
    const blur = edit.blurs.find((each) => each.id === id);
    if (blur || kind === 'hide') return blur ?? this.#next(kind, edit);
    return { ...this.#next(kind, edit), radius: [0, 0] };
  }

  /** The blur of that kind that waits to be drawn, or a new one. */
  #next(kind: Kind, edit: Edit): Blur {
    const waiting = edit.blurs.find((blur) => blur.kind === kind && isWaiting(blur));
    const blur = waiting ?? newBlur(kind, this.#work.picture, edit);
    const last = this.#lastHide ?? edit.blurs.findLast((each) => each.kind === 'hide');
    if (waiting || kind !== 'hide' || !last) return blur;
    return { ...blur, solid: last.solid, colour: last.colour };
  }

  #erasableIn(edit: Edit): Blur[] {
    return this.#target.kind === 'hide' ? hidesOf(edit) : [this.#blurOf(this.#target, edit)];
  }

  #put(base: Edit, blurs: Blur[], target = this.#target): void {
    const edit = withBlurs(base, blurs);
    try {
      checkEdit(edit);
    } catch (error) {
      return this.#onRefusal(error);
    }
    this.#show({ ...this.#work, edit }, target);
  }

  #aim(target: Target): void {
    this.#show(this.#work, (this.#committedTarget = target));
  }

  #show(work: Work, target = this.#target): void {
    // The eraser was chosen for one picture's hides, or for its subject.
    if (this.#tool === 'eraser' && target.kind !== this.#target.kind) this.#tool = 'rect';
    [this.#work, this.#target] = [work, target];
    if (target.kind === 'hide') this.#lastHide = this.current;
    for (const listener of this.#listeners) listener();
  }
}
