// What an `<img>`, a `<video>` or a `<canvas>` tells of its content.
import type { ImageSource } from 'fabric';
import { rectOf } from '../../src/rect.js';
import { abortable } from '../../workers/shared/async.js';
import { drawAlone, scratchCanvas } from '../../workers/shared/canvas.js';

const LOADING_EVENTS = ['load', 'error', 'seeked', 'loadeddata', 'suspend', 'emptied'];
/** How long to wait for a video's new frame. A seek within one frame presents none. */
const VIDEO_FRAME_TIMEOUT_MS = 200;
const SOURCE_TIMEOUT_MS = 500;

export const isImg = (element: object): element is HTMLImageElement => 'naturalWidth' in element;

export const isVideo = (element: object): element is HTMLVideoElement => 'videoWidth' in element;

const framesDue = new WeakMap<object, Promise<unknown>>();

/**
 * Notes that a video is about to present a frame. `seeked` is too early: Chromium sometimes still
 * draws the old frame then.
 */
function expectFrame(video: HTMLVideoElement): void {
  const due: Promise<unknown> = new Promise((resolve) => {
    video.requestVideoFrameCallback?.(resolve);
    for (const type of ['seeked', 'emptied', 'error'])
      video.addEventListener(type, () => setTimeout(resolve, VIDEO_FRAME_TIMEOUT_MS), {
        once: true,
      });
  }).then(() => framesDue.get(video) === due && framesDue.delete(video));
  framesDue.set(video, due);
}

let lastSerial = 0;
const serials = new WeakMap<object, number>();

/**
 * Names one of the browser's objects, which no proxy wraps. An `<img>` gets a new name with each
 * load.
 */
export function serialOf(object: object): number {
  if (!serials.has(object)) {
    const renew = (): unknown => serials.set(object, ++lastSerial);
    renew();
    // Capturing, so that these come before the application's own handlers.
    if (isImg(object)) object.addEventListener('load', renew, true);
    if (isVideo(object)) object.addEventListener('seeking', () => expectFrame(object), true);
  }
  return serials.get(object) ?? 0;
}

export function isLoading(element: ImageSource): boolean {
  if (!isVideo(element)) return isImg(element) && !element.complete;
  const { seeking, readyState, networkState, error } = element;
  const isOnItsWay = networkState > element.NETWORK_IDLE || !!error;
  const lacksFrame = readyState < element.HAVE_CURRENT_DATA && isOnItsWay;
  return lacksFrame || (!error && (seeking || framesDue.has(element)));
}

/**
 * Whether a video has no source. That is so for a moment as it starts to load, and for good if it
 * can play none.
 */
const lacksSource = (element: ImageSource): boolean =>
  isVideo(element) && (!!element.error || element.networkState === element.NETWORK_NO_SOURCE);

/** `pause` waits by a clock that the page cannot slow or stop, and says whether it could. */
export async function whenReady(
  element: ImageSource,
  signal: AbortSignal,
  pause: (ms: number) => Promise<boolean>,
): Promise<void> {
  async function giveUpOnFrame(): Promise<void> {
    const due = framesDue.get(element);
    if (!(await pause(VIDEO_FRAME_TIMEOUT_MS))) await due;
    if (framesDue.get(element) === due) framesDue.delete(element);
  }
  const change = (ended: AbortSignal): Promise<unknown> =>
    new Promise((resolve) => {
      // Firefox gives up on a video's sources without an event.
      if (isVideo(element)) setTimeout(resolve, SOURCE_TIMEOUT_MS, lacksSource(element));
      void framesDue.get(element)?.then(() => resolve(false));
      if (framesDue.has(element) && isVideo(element) && !element.seeking)
        void giveUpOnFrame().then(() => resolve(false));
      for (const type of LOADING_EVENTS)
        element.addEventListener(type, resolve, { capture: true, signal: ended });
    });
  while (isLoading(element)) {
    const lackedAllAlong = (await abortable([signal], change)) === true;
    if (lackedAllAlong && lacksSource(element))
      throw new Error("The image's source is a video without a file that this browser can play");
  }
}

/**
 * Whether a canvas reads as all black or all transparent, as a WebGL canvas does once the page has
 * been painted.
 */
export function readsBlank(canvas: ImageSource): boolean {
  const size = { width: 32, height: 32 };
  try {
    const context = scratchCanvas()(size);
    drawAlone(context, canvas, rectOf(size));
    const { data } = context.getImageData(0, 0, size.width, size.height);
    return data.every((byte, at) => byte === (at % 4 === 3 ? data[3] : 0));
  } catch {
    return false;
  }
}

/** Whether the element's address is a `blob:` or `data:` URL, which always gives the same file. */
export const hasFixedFile = ({ currentSrc }: HTMLImageElement): boolean =>
  /^(blob|data):/.test(currentSrc);
