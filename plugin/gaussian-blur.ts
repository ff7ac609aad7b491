import { classRegistry, filters, type T2DPipelineState, type TWebGLPipelineState } from 'fabric';
import { blur } from '../src/blur.js';
import { checkFlag } from '../src/check.js';
import { sameSize } from '../src/rect.js';
import { checkSettings, isNeutral, type Settings } from '../src/settings.js';
import type { BlurOptions, Edge, Focus, Mask, Pixels, Quality } from '../src/types.js';
import { checkReadback, toImageData } from '../workers/canvas.js';
import { hasBrowserCanvas } from './canvases.js';
import { readCurrentTexture, sourceSize, writeTexture } from './webgl.js';

export interface GaussianBlurOptions extends BlurOptions {
  /** Lets the blur spread beyond the image's box. Needs a `BlurImage`. Default false. */
  expand?: boolean;
}

const KEYS = ['radius', 'edge', 'quality', 'linearLight', 'expand', 'mask', 'focus'] as const;

/** How often Fabric has run a blur into each canvas, by which a job learns that it is outdated. */
export const synchronousRuns = new WeakMap<HTMLCanvasElement, number>();

export function checkFilter(filter: GaussianBlur): { settings: Settings; expand: boolean } {
  const settings = checkSettings({
    ...filter,
    mask: filter.mask ?? undefined,
    focus: filter.focus ?? undefined,
  });
  return { settings, expand: checkFlag('expand', filter.expand) };
}

export const expandNeedsBlurImage = (): TypeError =>
  new TypeError(
    'expand: true needs a BlurImage, because a FabricImage cannot draw outside its box',
  );

function blurInPlace(filter: GaussianBlur, pixels: Pixels, canvas: HTMLCanvasElement): void {
  synchronousRuns.set(canvas, (synchronousRuns.get(canvas) ?? 0) + 1);
  const { settings, expand } = checkFilter(filter);
  if (expand && !isNeutral(settings)) throw expandNeedsBlurImage();
  blur(pixels, { ...settings, target: pixels });
}

function unreadableTexture({ context: gl, sourceWidth, sourceHeight }: TWebGLPipelineState): Error {
  const advice = 'Use applyFiltersAsync or a BlurImage, which do without it.';
  if (gl.isContextLost()) return new Error(`The WebGL context is lost. ${advice}`);
  const limit = String(gl.getParameter(gl.MAX_TEXTURE_SIZE));
  return new RangeError(
    `WebGL takes sides up to ${limit} here, got ${sourceWidth} × ${sourceHeight}. ${advice}`,
  );
}

/** A true Gaussian blur, at the same cost for every radius. */
export class GaussianBlur extends filters.BaseFilter<'GaussianBlur', GaussianBlurOptions> {
  // `declare`, because a field's initialiser would overwrite the constructor's options.
  declare radius: BlurOptions['radius'];
  declare edge: Edge;
  declare quality: Quality;
  declare linearLight: boolean;
  declare expand: boolean;
  declare mask?: Mask;
  declare focus?: Focus;

  static override type = 'GaussianBlur';

  static override defaults: Record<string, unknown> = {
    radius: 0,
    edge: 'clamp',
    quality: 'fast',
    linearLight: false,
    expand: false,
  };

  /** Throws on invalid settings. Fabric asks this first, so the last good picture stays. */
  override isNeutralState(): boolean {
    return isNeutral(checkFilter(this).settings);
  }

  override applyTo2d({ imageData, canvasEl, ctx }: T2DPipelineState): void {
    try {
      if (hasBrowserCanvas()) checkReadback();
      blurInPlace(this, imageData, canvasEl);
    } catch (error) {
      // Fabric has already drawn the sharp source on the canvas that the image shows.
      ctx.clearRect(0, 0, canvasEl.width, canvasEl.height);
      throw error;
    }
  }

  override applyTo(state: TWebGLPipelineState | T2DPipelineState): void {
    if (!('webgl' in state)) return this.applyTo2d(state);
    const { context: gl, targetCanvas } = state;
    const pixels = readCurrentTexture(state);
    if (!pixels) throw unreadableTexture(state);
    checkReadback();
    blurInPlace(this, pixels, targetCanvas);
    if (state.passes > 1) {
      writeTexture(gl, state.sourceTexture, pixels);
      // An earlier `Resize` leaves the spare texture at the old size.
      writeTexture(gl, state.targetTexture, sourceSize(state));
      // Pass 0 would read the cached original.
      state.pass++;
    } else {
      // The last filter paints the result itself, which no `textureSize` crops, and leaves
      // Fabric an empty WebGL canvas to copy over it.
      if (!sameSize(targetCanvas, pixels)) Object.assign(targetCanvas, sourceSize(state));
      targetCanvas.getContext('2d')?.putImageData(toImageData(pixels), 0, 0);
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.clear(gl.COLOR_BUFFER_BIT);
    }
    state.passes--;
  }

  override toObject(): { type: 'GaussianBlur' } & GaussianBlurOptions {
    const entries = KEYS.map((key) => [key, this[key]]);
    // A deep copy, so that a saved state does not change when the mask is edited.
    return JSON.parse(JSON.stringify({ ...super.toObject(), ...Object.fromEntries(entries) })) as {
      type: 'GaussianBlur';
    } & GaussianBlurOptions;
  }

  /**
   * Never rejects, because Fabric 7 would drop the filter and show the picture sharp.
   * Invalid settings are kept, so that the image fails to load.
   */
  static override fromObject(saved: Record<string, unknown>): Promise<GaussianBlur> {
    // A missing radius is invalid too: its default is 0, which is sharp.
    const keys = [...KEYS, ...Object.keys(this.defaults)].filter(
      (key) => key in saved || key === 'radius',
    );
    const filter = new this(Object.fromEntries(keys.map((key) => [key, saved[key]])));
    try {
      checkFilter(filter);
    } catch (error) {
      // Fabric 7 also drops an image that fails, without a word.
      console.error('A saved GaussianBlur is invalid, so its image will not load.', error);
    }
    return Promise.resolve(filter);
  }
}

classRegistry.setClass(GaussianBlur);
