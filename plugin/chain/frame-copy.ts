// The copy of one frame of a canvas or a video.
import type { ImageSource } from 'fabric';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import { spareStates } from '../../src/tiles/states.js';
import type { ColorSpace, Pixels } from '../../src/types.js';
import { contextOf, createCanvas, putPixels } from '../fabric/canvases.js';

/** One worker blurs a whole frame of 1080p before the next is due. */
const MAX_FRAME_PIXELS = 2_200_000;

export interface FrameCopy {
  readonly picture: CanvasImageSource;
  /** The frame's pixels, if they come without drawing. They are valid until `free`. */
  pixels?: Promise<Pixels | undefined>;
  /** A video's copies would pile up before the collector came. */
  free(): void;
}

export function copyToCanvas(element: ImageSource, size: Size, colorSpace: ColorSpace): FrameCopy {
  const picture = createCanvas(size, colorSpace);
  contextOf(picture).drawImage(element, 0, 0, size.width, size.height);
  return { picture, free: () => (picture.width = 0) };
}

/** The frame of a video, if the browser will give its pixels as RGBA at this very size. */
function frameOf(
  video: HTMLVideoElement,
  size: Size,
  options: VideoFrameCopyToOptions,
): VideoFrame | undefined {
  let frame: (VideoFrame & { rotation?: number; flip?: boolean }) | undefined;
  try {
    frame = new VideoFrame(video);
    // A browser that does not know `rotation` may have lost the video's.
    const isUpright =
      frame.rotation === 0 && !frame.flip && sameSize(frame.visibleRect as Size, size);
    if (isUpright && frame.allocationSize(options) === 4 * pixelCount(size)) return frame;
  } catch {
    // The video is from another origin, or the browser has no WebCodecs. A canvas says more.
  }
  frame?.close();
  return undefined;
}

/**
 * Copies a playing video's frame straight to pixels, in an eighth of the time that drawing and
 * reading it takes. Returns undefined if that cannot be done.
 */
export function copyToPixels(
  video: HTMLVideoElement,
  size: Size,
  colorSpace: ColorSpace,
): FrameCopy | undefined {
  const options = { format: 'RGBA' as const, colorSpace };
  const frame = pixelCount(size) <= MAX_FRAME_PIXELS && frameOf(video, size, options);
  if (!frame) return undefined;
  const copy = { ...size, data: new Uint8ClampedArray(spareStates.take(4 * pixelCount(size))) };
  let isCopied = false;
  let canvas: HTMLCanvasElement | undefined;
  // The frame is closed at once, since a decoder has only a few.
  const pixels = frame.copyTo(copy.data, options).then(
    () => {
      isCopied = true;
      frame.close();
      return copy;
    },
    () => undefined,
  );
  return {
    pixels,
    get picture() {
      if (isCopied && !canvas) putPixels((canvas = createCanvas(size, colorSpace)), copy);
      return canvas ?? frame;
    },
    free: () =>
      void pixels.then(() => {
        frame.close();
        if (canvas) canvas.width = 0;
        spareStates.give([copy.data.buffer]);
      }),
  };
}
