// Pixels into and out of the textures of Fabric's WebGL pipeline: top row first, straight alpha.
import type { TWebGLPipelineState } from 'fabric';
import { createPixels, type Patch } from '../../src/pixels.js';
import type { Size } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';

type GL = WebGLRenderingContext;

const bytesOf = ({ data }: Pixels): Uint8Array =>
  new Uint8Array(data.buffer, data.byteOffset, data.length);

export const sourceSize = (state: TWebGLPipelineState): Size => ({
  width: state.sourceWidth,
  height: state.sourceHeight,
});

/** Sizes a texture, and fills it if there are pixels. */
export function writeTexture(gl: GL, texture: WebGLTexture | null, content: Size | Pixels): void {
  const bytes = 'data' in content ? bytesOf(content) : null;
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(
    gl.TEXTURE_2D,
    0,
    gl.RGBA,
    content.width,
    content.height,
    0,
    gl.RGBA,
    gl.UNSIGNED_BYTE,
    bytes,
  );
}

export function updateTexture(gl: GL, texture: WebGLTexture | null, patch: Patch): void {
  const { x, y, width, height } = patch;
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texSubImage2D(
    gl.TEXTURE_2D,
    0,
    x,
    y,
    width,
    height,
    gl.RGBA,
    gl.UNSIGNED_BYTE,
    bytesOf(patch),
  );
}

/** What the next filter would be given. Nothing if the context is lost or the texture too large. */
export function readCurrentTexture(state: TWebGLPipelineState, into?: Pixels): Pixels | undefined {
  const gl = state.context;
  const texture = state.pass === 0 ? state.originalTexture : state.sourceTexture;
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture ?? null, 0);
  if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE) return undefined;
  const pixels = into ?? createPixels(sourceSize(state));
  gl.readPixels(0, 0, pixels.width, pixels.height, gl.RGBA, gl.UNSIGNED_BYTE, bytesOf(pixels));
  return gl.isContextLost() ? undefined : pixels;
}

/** WebGL cannot be asked a texture's size, but `readPixels` writes nothing for a pixel outside it. */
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
