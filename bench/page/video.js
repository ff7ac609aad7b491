// A camera at 30 frames a second, with one call for each frame.
import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { sleep } from '../../e2e/support/pixels.js';
import { createStage, TOP_LEFT } from '../../e2e/support/scene.js';
import { FilteredByContext, fingerprintOf } from './motion.js';

async function cameraOf(width, height) {
  const video = Object.assign(document.createElement('video'), { muted: true, width, height });
  video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { width, height } });
  await video.play();
  return video;
}

const maskAt = (n, { width, height }) => ({
  shapes: [
    {
      type: 'ellipse',
      x: width / 3 + 9 * (n % 20),
      y: height / 5,
      width: width / 3,
      height,
      feather: 20,
    },
  ],
  invert: true,
});

const redraw = (image) => image.set({ radius: 16 }).canvas.requestRenderAll();

/** The radius wavers around 16, so that no two frames in a row give the same picture. */
const blurring = (maskOf) => (image, n) => {
  image.filters = [new GaussianBlur({ radius: 15 + (n % 5) / 2, mask: maskOf?.(n, image) })];
  applyFiltersAsync(image);
};

const WAYS = {
  'No blur': [FabricImage, redraw],
  '`ctx.filter`': [FilteredByContext, redraw],
  'A plain image': [FabricImage, blurring()],
  'A `BlurImage`': [BlurImage, blurring()],
  'A plain image, behind a moving mask': [FabricImage, blurring(maskAt)],
  'A `BlurImage`, behind a moving mask': [BlurImage, blurring(maskAt)],
};

/** Plays the camera on a canvas until `stop`. `shown` counts the frames that have reached it. */
function play(video, size, [Kind, onFrame]) {
  const canvas = createStage(...size, { enableRetinaScaling: true });
  const scale = size[0] / video.width;
  const image = new Kind(video, { ...TOP_LEFT, scaleX: scale, scaleY: scale });
  canvas.add(image);
  const playing = { shown: 0 };
  let frames = 0;
  let last;
  canvas.on('after:render', () => {
    const fingerprint = fingerprintOf(canvas, { height: scale * video.height });
    const picture = onFrame === redraw ? frames : fingerprint;
    if (picture !== last) playing.shown++;
    last = picture;
  });
  let handle = video.requestVideoFrameCallback(function next() {
    onFrame(image, ++frames);
    handle = video.requestVideoFrameCallback(next);
  });
  playing.stop = async () => {
    video.cancelVideoFrameCallback(handle);
    canvas.wrapperEl.remove();
    await canvas.dispose();
  };
  return playing;
}

/** The frames a second that are shown, in each way. `only` is a pattern for their names. */
export async function video({ camera = [1280, 720], size = [1000, 750], only = '' }) {
  const source = await cameraOf(...camera);
  const rates = {};
  for (const [name, way] of Object.entries(WAYS).filter(([each]) => each.match(only))) {
    const playing = play(source, size, way);
    await sleep(1000);
    const start = performance.now();
    playing.shown = 0;
    await sleep(4000);
    rates[name] = (1000 * playing.shown) / (performance.now() - start);
    await playing.stop();
  }
  return rates;
}

/** The page's megabytes after each minute of a camera behind a moving mask. */
export async function videoMemory({ minutes }) {
  const playing = play(
    await cameraOf(1280, 720),
    [1000, 750],
    WAYS['A plain image, behind a moving mask'],
  );
  const megabytes = [];
  while (megabytes.length < minutes) {
    await sleep(60_000);
    megabytes.push(await window.residentMegabytes('regular'));
  }
  await playing.stop();
  return megabytes;
}
