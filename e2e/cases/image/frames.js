// A call takes a frame and its settings together.
import { assert } from 'chai';
import { filters } from 'fabric';
import { applyFiltersAsync, BlurImage, whenSettled } from 'fabric-gaussian-blur';
import { flat, pixelAt } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  FACE_BLUR,
  frameWithFace,
  isHidden,
  maskOver,
  placeOfFace,
  showsFace,
} from '../../support/faces.js';
import { canvasOf, frame, read, sleep, until } from '../../support/pixels.js';
import { exported, KINDS, recordFrames, rendered, sceneOf, shown } from '../../support/scene.js';

const SIZE = { width: 1280, height: 480 };
const FRAMES = [0, 1, 2, 3].map((n) => frameWithFace(SIZE, n));
const maskAt = (n) => ({ ...FACE_BLUR, mask: maskOver(SIZE, n) });

async function videoOfCanvas(element) {
  const video = Object.assign(document.createElement('video'), {
    muted: true,
    ...SIZE,
    srcObject: element.captureStream(),
  });
  setInterval(() => element.getContext('2d').drawImage(element, 0, 0), 30);
  await video.play();
  return video;
}

/** A file of a second or more, in which the face moves from frame to frame. */
async function recordFilm() {
  const element = canvasOf(FRAMES[0]);
  const recorder = new MediaRecorder(element.captureStream(), { mimeType: 'video/webm' });
  const chunks = [];
  recorder.ondataavailable = ({ data }) => data.size > 0 && chunks.push(data);
  recorder.start(50);
  // `stop` drops the frames that a busy encoder has not reached, so count what it has given.
  for (let turn = 0; chunks.length < 20; turn++, await sleep(50))
    canvasOf(FRAMES[turn % 4], element);
  recorder.stop();
  await new Promise((resolve) => (recorder.onstop = resolve));
  return URL.createObjectURL(new Blob(chunks, { type: 'video/webm' }));
}

for (const Kind of KINDS) {
  test(
    `a film behind a ${Kind.type} stays blurred while it loops, seeks and pauses`,
    async () => {
      const src = await recordFilm();
      const video = Object.assign(document.createElement('video'), { muted: true, ...SIZE, src });
      video.loop = true;
      await video.play();
      const { canvas, image } = await sceneOf(Kind, video, FACE_BLUR, { scale: 0.5 });
      const frames = recordFrames(canvas);
      const calls = [];
      video.requestVideoFrameCallback(function onFrame() {
        calls.push(applyFiltersAsync(image));
        video.requestVideoFrameCallback(onFrame);
      });
      await until(() => calls.length > 30, 'it has looped');
      await until(
        () => new Set(frames.map(placeOfFace)).size === 4,
        'the picture follows the film',
      );
      for (const time of [0.6, 0.1, 0.4]) {
        video.currentTime = time;
        await applyFiltersAsync(image);
      }
      video.pause();
      video.currentTime = 0.22;
      await applyFiltersAsync(image);
      await Promise.all(calls);
      assert.equal(placeOfFace(exported(canvas)), placeOfFace(read(video)));
      assert.isTrue(frames.every(isHidden), 'never sharp, never blank');
    },
    { ...fabricsFor(Kind), chromiumOnly: true, long: true },
  );

  test(
    `a face that moves on the canvas behind a ${Kind.type} is hidden in every frame`,
    async () => {
      const element = canvasOf(FRAMES[0]);
      const { canvas, image, filter } = await sceneOf(Kind, element, maskAt(0), { scale: 0.5 });
      const frames = recordFrames(canvas);
      let waiting = 0;
      let most = 0;
      for (let turn = 1; turn < 40 || new Set(frames.map(placeOfFace)).size < 4; turn++) {
        canvasOf(FRAMES[turn % 4], element);
        filter.mask = maskOver(SIZE, turn % 4);
        most = Math.max(most, ++waiting);
        applyFiltersAsync(image).then(() => waiting--);
        canvas.renderAll();
        await frame();
      }
      assert.isTrue(frames.every(isHidden), 'never sharp, never blank');
      assert.isBelow(most, 30, 'calls settle while more come');
      await until(() => waiting === 0, 'all have settled');
    },
    fabricsFor(Kind),
  );

  test(
    `every reader of a ${Kind.type} gets the frame of the call, though its canvas moves on`,
    async () => {
      for (const lazy of Kind === BlurImage ? [false, true] : [false]) {
        for (const waits of [false, true]) {
          const element = canvasOf(FRAMES[1]);
          const { canvas, image, filter } = await sceneOf(Kind, element, maskAt(1), {
            scale: 0.25,
            lazy,
          });
          const applied = applyFiltersAsync(image);
          if (waits) await applied;
          canvasOf(FRAMES[3], element);
          const pictures = [exported(canvas), read(canvas.toCanvasElement(4))];
          canvas.setDimensions({ width: 640, height: 240 });
          canvas.setZoom(2);
          await whenSettled(canvas);
          pictures.push(shown(canvas), read(image.getElement()));
          filter.radius++;
          pictures.push(exported(canvas));
          assert.deepEqual(pictures.map(placeOfFace), [1, 1, 1, 1, 1]);
          assert.isTrue(pictures.every(isHidden));
        }
      }
    },
    FROM_FABRIC_6,
  );

  test(
    `a ${Kind.type} of a playing video exports the frame of the call, and settles a call in each frame`,
    async () => {
      const element = canvasOf(FRAMES[0]);
      const video = await videoOfCanvas(element);
      const { canvas, image, filter } = await sceneOf(Kind, video, maskAt(0), {
        scale: 0.25,
        lazy: true,
      });
      await applyFiltersAsync(image);
      canvasOf(FRAMES[2], element);
      await until(() => placeOfFace(read(video)) === 2, 'the video has moved on');
      const pixels = read(canvas.toCanvasElement(4));
      assert.deepEqual([placeOfFace(pixels), showsFace(pixels)], [0, false]);
      filter.mask = undefined;
      let settled = 0;
      for (let calls = 0; settled < 20; calls++, await frame()) {
        assert.isBelow(calls, 300);
        applyFiltersAsync(image).then(() => settled++);
      }
    },
    { ...fabricsFor(Kind), chromiumOnly: true, long: true },
  );

  test(
    `a private field of a filter counts at the next call on a ${Kind.type}`,
    async () => {
      class Lift extends filters.Brightness {
        #amount = 0;
        lift = (amount) => (this.#amount = amount);
        isNeutralState = () => false;
        applyTo(state) {
          new filters.Brightness({ brightness: this.#amount }).applyTo(state);
        }
      }
      const { canvas, image } = await sceneOf(Kind, flat(40, 40, [0, 0, 0, 255]), { radius: 3 });
      const filter = new Lift();
      image.filters.unshift(filter);
      for (const amount of [0.2, 0.4, 0.6]) {
        filter.lift(amount);
        await applyFiltersAsync(image);
        assert.closeTo(pixelAt(shown(canvas), 20, 20)[0], 255 * amount, 1);
      }
    },
    fabricsFor(Kind),
  );

  test(
    `a canvas behind a ${Kind.type} that gets a face and its first blur together never shows it`,
    async () => {
      const element = canvasOf(flat(SIZE.width, SIZE.height, [128, 0, 0, 255]));
      const { canvas, image } = await sceneOf(Kind, element, maskAt(2), { scale: 0.5 });
      canvasOf(FRAMES[2], element);
      void applyFiltersAsync(image);
      assert.isTrue(isHidden(rendered(canvas)));
    },
    fabricsFor(Kind),
  );
}

test(
  'a BlurImage whose mask moves without a call takes the frame that is there now',
  async () => {
    const element = canvasOf(FRAMES[0]);
    const { canvas, image, filter } = await sceneOf(BlurImage, element, maskAt(0), { scale: 0.5 });
    await applyFiltersAsync(image);
    canvasOf(FRAMES[3], element);
    filter.mask = maskOver(SIZE, 3);
    assert.deepEqual([placeOfFace(exported(canvas)), showsFace(exported(canvas))], [3, false]);
  },
  FROM_FABRIC_6,
);

test(
  'a BlurImage whose blur is switched on again takes the frame that it has been showing',
  async () => {
    const element = canvasOf(FRAMES[0]);
    const { canvas, image, filter } = await sceneOf(BlurImage, element, FACE_BLUR, { scale: 0.5 });
    await applyFiltersAsync(image);
    filter.radius = 0;
    canvas.renderAll();
    canvasOf(FRAMES[2], element);
    filter.radius = 10;
    assert.equal(placeOfFace(exported(canvas)), 2);
  },
  FROM_FABRIC_6,
);

test(
  "a lazy image frees its copies of a playing video's frames, also those that were exported",
  async () => {
    const video = await videoOfCanvas(canvasOf(FRAMES[0]));
    const { canvas, image } = await sceneOf(BlurImage, video, FACE_BLUR, {
      scale: 0.5,
      lazy: true,
    });
    const filled = new Set();
    const { putImageData } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.putImageData = function (...pixels) {
      filled.add(this.canvas);
      putImageData.apply(this, pixels);
    };
    for (let turn = 0; turn < 15; turn++, await frame()) {
      await applyFiltersAsync(image);
      canvas.toCanvasElement(0.25);
    }
    assert.isBelow([...filled].filter(({ width }) => width === SIZE.width).length, 6);
  },
  { ...FROM_FABRIC_6, chromiumOnly: true, long: true },
);
