import { checkEdit, newBlur, type Blur, type Edit, type Kind } from './edit.js';
import type { Picture } from './files/picture.js';

export interface Work {
  picture: Picture;
  edit: Edit;
  /** It came from a version 1 project, whose masks were drawn on that version's layout of an SVG. */
  firstSvgLayout?: boolean;
}

export type ToolName = 'rect' | 'ellipse' | 'lasso' | 'brush' | 'eraser' | 'zone' | 'pan';

const TOOLS: Record<Kind, ToolName[]> = {
  hide: ['rect', 'ellipse', 'brush', 'eraser'],
  background: ['lasso', 'rect', 'brush', 'eraser'],
  focus: ['zone'],
  whole: ['pan'],
};

const MAX_STEPS = 200;

/** The work in progress and its history. Opening a picture is a step too, so nothing is lost by it. */
export class Store {
  work: Work;
  readonly #listeners: (() => void)[] = [];
  readonly #onRefusal: (error: unknown) => void;
  #steps: Work[];
  #at = 0;
  #selectedId?: number;
  #tool: ToolName = 'rect';

  constructor(work: Work, onRefusal: (error: unknown) => void) {
    this.work = work;
    this.#steps = [work];
    this.#onRefusal = onRefusal;
  }

  get edit(): Edit {
    return this.work.edit;
  }

  get committed(): Work {
    return this.#steps[this.#at];
  }

  /** With an empty list, a blur of the whole picture that joins the list when it is changed. */
  get selected(): Blur {
    const { blurs } = this.edit;
    const blur =
      blurs.find(({ id }) => id === this.#selectedId) ??
      blurs.findLast(({ on }) => on) ??
      blurs.at(-1);
    return blur ?? { ...newBlur('whole', this.work.picture, this.edit), radius: [0, 0] };
  }

  /** The last one chosen, if the selected blur can use it. */
  get tool(): ToolName {
    const tools = TOOLS[this.selected.kind];
    return tools.includes(this.#tool) ? this.#tool : tools[0];
  }

  get canUndo(): boolean {
    return this.#at > 0 || this.#isChanged();
  }

  get canRedo(): boolean {
    return this.#at < this.#steps.length - 1 && !this.#isChanged();
  }

  /** Calls back now and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  select(id: number): void {
    this.#selectedId = id;
    this.#show(this.work);
  }

  chooseTool(tool: ToolName): void {
    this.#tool = tool;
    this.#show(this.work);
  }

  /** Adds or replaces a blur and selects it, without making that a step: a drag is many of these and one `commit`. */
  put(blur: Blur): void {
    const { blurs } = this.edit;
    const index = blurs.findIndex(({ id }) => id === blur.id);
    const edit = { blurs: index < 0 ? [...blurs, blur] : blurs.with(index, blur) };
    try {
      checkEdit(edit);
    } catch (error) {
      return this.#onRefusal(error);
    }
    this.#selectedId = blur.id;
    this.#show({ ...this.work, edit });
  }

  remove({ id }: Blur): void {
    this.work = { ...this.work, edit: { blurs: this.edit.blurs.filter((blur) => blur.id !== id) } };
    this.commit();
  }

  commit(): void {
    if (!this.#isChanged()) return this.revert();
    this.#steps = [...this.#steps.slice(0, this.#at + 1), this.work].slice(-MAX_STEPS);
    this.#go(this.#steps.length - 1);
  }

  /** Takes back what has not been committed. */
  revert(): void {
    if (this.work !== this.committed) this.#go(this.#at);
  }

  open(work: Work): void {
    this.commit();
    this.work = work;
    this.#selectedId = undefined;
    this.commit();
  }

  undo(): void {
    this.commit();
    this.#go(Math.max(0, this.#at - 1));
  }

  redo(): void {
    if (this.canRedo) this.#go(this.#at + 1);
  }

  #isChanged(): boolean {
    const { picture, edit } = this.committed;
    return (
      picture !== this.work.picture ||
      (edit !== this.edit && JSON.stringify(edit) !== JSON.stringify(this.edit))
    );
  }

  #go(at: number): void {
    this.#at = at;
    this.#show(this.#steps[at]);
  }

  #show(work: Work): void {
    this.work = work;
    for (const listener of this.#listeners) listener();
  }
}
