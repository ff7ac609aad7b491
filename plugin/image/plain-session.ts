import type { FabricImage } from 'fabric';
import { expands, type Stage } from '../chain/stages.js';
import { NO_REACH } from '../fabric/bounds.js';
import { wrapMethod } from '../fabric/wrap.js';
import { expandNeedsBlurImage, hasBlur } from '../filter/gaussian-blur.js';
import type { Shown } from './display.js';
import { Session } from './session.js';

/** The session of a plain `FabricImage`, which shows and exports what was last applied to it. */
export class PlainSession extends Session {
  readonly reach = NO_REACH;

  /**
   * Fabric gives no notice when it filters the image itself, gives it a new source or disposes it.
   */
  constructor(image: FabricImage) {
    super(image);
    wrapMethod(image, 'applyFilters', (applyFilters) => (list) => {
      const result = applyFilters(list);
      this.#yieldToFabric();
      return result;
    });
    wrapMethod(image, 'setElement', (setElement) => (element, size) => {
      let result;
      this.replaceSource(() => (result = setElement(element, size)));
      this.#yieldToFabric();
      return result;
    });
    wrapMethod(image, 'dispose', (dispose) => () => {
      this.dispose();
      dispose();
    });
    image.on('added', () => this.resume());
  }

  get key(): string | undefined {
    return this.display.shown?.of?.key;
  }

  prepare(): void {}

  finish(): void {}

  /**
   * While a blur is set, any picture may be shown but the bare source. That may stay only if it is
   * on screen already.
   */
  protected mayShow(picture: Shown | undefined): boolean {
    const { image } = this;
    // Fabric clears `dirty` when it draws, which is all that a plain image tells.
    const isOnScreen = !!image.canvas && !image.dirty && !image.isNotVisible();
    const isFiltered = !!(picture ? picture.of?.stages.length : image._filteredEl);
    return isFiltered || isOnScreen || !hasBlur(image.filters);
  }

  protected step(): void {
    if (!this.scheduler.pending && this.isBehind() && !this.hasFailed)
      this.startInBackground(false);
  }

  protected override stages(): Stage[] {
    const stages = super.stages();
    if (expands(stages)) throw expandNeedsBlurImage();
    return stages;
  }

  /** Fabric has read and filtered the source itself, which also serves every waiting call. */
  #yieldToFabric(): void {
    if (this.scheduler.pending) this.image.canvas?.requestRenderAll();
    this.source?.outdate();
    this.display.drop();
    this.scheduler.finish();
  }
}
