// Pixels into and out of the textures of Fabric's WebGL pipeline: top row first, straight alpha.
import type { TWebGLPipelineState } from 'fabric';
import { asBytes, createPixels, placed, rowsOf } from '../../src/pixels.js';
import { sameSize, type Rect, type Size } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';
import { checkReadback } from '../../workers/shared/capabilities.js';
import { createCanvas, putPixels } from '../fabric/canvases.js';

type GL = WebGLRenderingContext;

export const sourceSize = (state: TWebGLPipelineState): Size => ({
  width: state.sourceWidth,
  height: state.sourceHeight,
});

/** Sizes a texture, and fills it if there are pixels. */
export function writeTexture(gl: GL, texture: WebGLTexture | null, content: Size | Pixels): void {
  const { width, height } = content;
  const { TEXTURE_2D, RGBA, UNSIGNED_BYTE } = gl;
  const bytes = 'data' in content ? asBytes(content.data) : null;
  gl.bindTexture(TEXTURE_2D, texture);
  gl.texImage2D(TEXTURE_2D, 0, RGBA, width, height, 0, RGBA, UNSIGNED_BYTE, bytes);
}

/**
 * Reads what the next filter would be given. Returns undefined if the context is lost or the
 * texture too large.
 */
export function readCurrentTexture(state: TWebGLPipelineState): Pixels | undefined {
  const gl = state.context;
  const texture = state.pass === 0 ? state.originalTexture : state.sourceTexture;
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture ?? null, 0);
  if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE) return undefined;
  const pixels = createPixels(sourceSize(state));
  gl.readPixels(0, 0, pixels.width, pixels.height, gl.RGBA, gl.UNSIGNED_BYTE, asBytes(pixels.data));
  return gl.isContextLost() ? undefined : pixels;
}

/**
 * Whether a texture has this size. WebGL cannot be asked, but `readPixels` writes nothing for a
 * pixel outside it.
 */
export function textureHasSize(gl: GL, texture: WebGLTexture, { width, height }: Size): boolean {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  // The last pixel and the three beyond it, read over two different fillings.
  const [overLow, overHigh] = [1, 254].map((filling) => {
    const bytes = new Uint8Array(16).fill(filling);
    if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) === gl.FRAMEBUFFER_COMPLETE)
      gl.readPixels(width - 1, height - 1, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    return bytes;
  });
  gl.deleteFramebuffer(framebuffer);
  return [0, 4, 8].every((at) => (overLow[at] === overHigh[at]) === (at === 0));
}

function unreadableTexture({ context: gl, sourceWidth, sourceHeight }: TWebGLPipelineState): Error {
  const advice = 'Use applyFiltersAsync or a BlurImage, which do without it.';
  if (gl.isContextLost()) return new Error(`The WebGL context is lost. ${advice}`);
  const limit = String(gl.getParameter(gl.MAX_TEXTURE_SIZE));
  return new RangeError(
    `WebGL takes sides up to ${limit} here, got ${sourceWidth} × ${sourceHeight}. ${advice}`,
  );
}

/**
 * One pass of a WebGL chain, on the CPU. `change` works in place, and returns the part that it
 * changed.
 */
export function applyInWebGL(
  state: TWebGLPipelineState & { lastBlur?: { pixels: Pixels; pass: number } },
  change: (pixels: Pixels) => Rect,
): void {
  const { context: gl, targetCanvas, lastBlur } = state;
  // A blur right after another need not read its result back.
  const kept = lastBlur?.pass === state.pass ? lastBlur.pixels : undefined;
  const pixels = kept ?? readCurrentTexture(state);
  if (!pixels) throw unreadableTexture(state);
  checkReadback();
  const { y, height } = change(pixels);
  if (state.passes > 1 && kept) {
    const rows = asBytes(rowsOf(placed(pixels), y, height).data);
    gl.bindTexture(gl.TEXTURE_2D, state.sourceTexture);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, y, pixels.width, height, gl.RGBA, gl.UNSIGNED_BYTE, rows);
  } else if (state.passes > 1) {
    writeTexture(gl, state.sourceTexture, pixels);
    // An earlier `Resize` leaves the spare texture at the old size.
    writeTexture(gl, state.targetTexture, sourceSize(state));
    // Pass 0 would read the cached original.
    state.pass++;
  } else {
    // The last filter paints the result itself, which no `textureSize` crops, and gives Fabric
    // a pixel elsewhere to copy its WebGL canvas to.
    if (!sameSize(targetCanvas, pixels)) Object.assign(targetCanvas, sourceSize(state));
    putPixels(targetCanvas, pixels);
    state.targetCanvas = createCanvas({ width: 1, height: 1 });
    state.destinationWidth = state.destinationHeight = 1;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  }
  state.lastBlur = { pixels, pass: state.pass };
  state.passes--;
}
