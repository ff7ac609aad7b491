// Display P3 and dither. Where an engine has no P3 canvas, the same cases show its fallback.
import { assert } from 'chai';
import { Canvas, FabricImage, filters, Group } from 'fabric';
import {
  applyFiltersAsync,
  BlurGroup,
  BlurImage,
  BlurPool,
  GaussianBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, crop, flat, paint } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { FROM_FABRIC_6, test } from '../../support/cases.js';
import { box, CENTRED, pane, stageOf, WIDTH } from '../../support/groups.js';
import {
  assertClose,
  assertSame,
  blankCanvas,
  canvasOf,
  read,
  rejection,
} from '../../support/pixels.js';
import { createStage, recordFrames, rendered, TOP_LEFT } from '../../support/scene.js';

const P3 = { colorSpace: 'display-p3' };

function p3Context(width, height) {
  const canvas = blankCanvas(width, height);
  try {
    return canvas.getContext('2d', P3);
  } catch {
    return canvas.getContext('2d');
  }
}

const hasP3 = () => p3Context(1, 1).getContextAttributes?.().colorSpace === 'display-p3';

/** A canvas with these numbers, in P3 where there is that. */
function wideCanvasOf({ data, width, height }) {
  const context = p3Context(width, height);
  context.putImageData(new ImageData(data, width, height, hasP3() ? P3 : {}), 0, 0);
  return context.canvas;
}

function readWide(drawable) {
  const context = p3Context(drawable.width, drawable.height);
  context.drawImage(drawable, 0, 0);
  return context.getImageData(0, 0, drawable.width, drawable.height);
}

const wideStage = (width, height) =>
  new Canvas(document.body.appendChild(p3Context(width, height).canvas), {
    enableRetinaScaling: false,
  });
const RED = [255, 0, 0, 255];

test("Chromium has P3 canvases, and Debian's Firefox and WebKit have none", () => {
  assert.equal(hasP3(), /Chrome/.test(navigator.userAgent));
});

test("the pool keeps the source's colour space, and reads a bitmap in the one that is asked for", async () => {
  const source = busy(90, 300);
  const pool = new BlurPool({ size: 2 });
  const expected = blur(source, { radius: 3 });
  const result = await pool.blur({ ...source, ...P3 }, { radius: 3 });
  assert.equal(result.colorSpace, 'display-p3');
  assertSame(result, expected);
  assert.equal((await pool.blur(source, { radius: 3 })).colorSpace, 'srgb');
  const read = await pool.blur(await createImageBitmap(wideCanvasOf(source)), { radius: 3, ...P3 });
  assert.equal(read.colorSpace, hasP3() ? 'display-p3' : 'srgb');
  assertSame(read, expected);
  assert.match(
    (await rejection(pool.blur(source, { radius: 3, colorSpace: 'p3' }))).message,
    /colorSpace.*"p3"/,
  );
});

test(
  'a P3 BlurImage keeps its numbers on every path, and through JSON and clone',
  async () => {
    const source = busy(120, 90);
    const options = {
      radius: 5,
      mask: { shapes: [{ type: 'rect', x: 60, y: 0, width: 60, height: 90 }] },
    };
    const chain = [new filters.Invert(), new GaussianBlur(options), new filters.Invert()];
    const image = new BlurImage(wideCanvasOf(source), { ...TOP_LEFT, ...P3, filters: chain });
    await applyFiltersAsync(image);
    const results = [image.getElement(), (image.applyFilters(), image.getElement())];
    for (const result of results) {
      assertClose(readWide(result), blur(source, options));
      assertSame(crop(readWide(result), 0, 0, 59, 90), crop(source, 0, 0, 59, 90));
    }
    const loaded = await BlurImage.fromObject(JSON.parse(JSON.stringify(image)));
    for (const other of [loaded, await image.clone()]) {
      assert.equal(other.colorSpace, 'display-p3');
      assertClose(readWide(other.getElement()), blur(source, options), 2);
    }
    image.set({ colorSpace: 'srgb' });
    assert.notProperty(image.toObject(), 'colorSpace');
    assert.equal(difference(readWide(image.getElement()), blur(source, options)).max > 20, hasP3());
    image.set({ colorSpace: 'rec2020' });
    assert.match((await rejection(applyFiltersAsync(image))).message, /colorSpace.*"rec2020"/);
  },
  FROM_FABRIC_6,
);

test(
  'on a P3 canvas nothing is clipped: not in previews, reduced copies, caches, glass or an export',
  async () => {
    const canvas = wideStage(300, 225);
    const filter = new GaussianBlur({ radius: 1 });
    const wideRed = (props) =>
      new BlurImage(wideCanvasOf(flat(1200, 900, RED)), {
        ...TOP_LEFT,
        ...P3,
        scaleX: 0.25,
        scaleY: 0.25,
        ...props,
      });
    const image = wideRed({ filters: [filter] });
    const clipPath = box(0, 0, 900, 900, CENTRED);
    const soft = new BlurGroup([wideRed({ left: 200, scaleX: 0.05, scaleY: 0.05 })], {
      blurRadius: 2,
    });
    canvas.add(
      image,
      new Group([soft]),
      pane(),
      new Group([pane({ left: 150, top: 120 })], { clipPath }),
    );
    await whenSettled(canvas);
    const frames = recordFrames(canvas, () => readWide(canvas.getElement()));
    canvas.requestRenderAll = () => canvas.renderAll();
    filter.radius = 2;
    await applyFiltersAsync(image);
    assert.isAbove(frames.length, 1);
    // As in the guide.
    const context = p3Context(300, 225);
    canvas.renderCanvas(context, canvas.getObjects());
    for (const pixels of [...frames, readWide(context.canvas)])
      assertClose(pixels, flat(300, 225, RED), 2);
  },
  FROM_FABRIC_6,
);

test(
  'dither gives the same bytes in any pool, and reaches the filter, groups and JSON',
  async () => {
    const sky = paint(WIDTH, 600, (x) => [10 + Math.floor(x / 60), 20, 30, 255]);
    const countOf = ({ data }) =>
      data.filter((byte, at) => at % 4 === 0 && byte < data[at - 4]).length;
    for (const options of [{ radius: 4 }, { radius: 20 }, { radius: 20, quality: 'precise' }]) {
      const expected = blur(sky, { ...options, dither: true });
      for (const size of [1, 3])
        assertSame(await new BlurPool({ size }).blur(sky, { ...options, dither: true }), expected);
      const image = new BlurImage(canvasOf(sky), {
        filters: [new GaussianBlur({ ...options, dither: true })],
      });
      assertSame(read((await image.clone()).getElement()), expected);
    }
    const hash = blur(sky, { radius: 20, quality: 'precise', dither: true }).data.reduce(
      (sum, byte) => (31 * sum + byte) | 0,
    );
    assert.equal(hash, -809154068, 'precise gives the same bytes in every engine');

    const [banded, dithered] = await Promise.all(
      [false, true].map(async (dither) => {
        const glass = await pane({ backdropRadius: 20, dither }).clone();
        return countOf(
          crop(
            rendered(stageOf([new FabricImage(canvasOf(sky), TOP_LEFT), glass])),
            50,
            40,
            100,
            80,
          ),
        );
      }),
    );
    assert.isAbove(dithered, banded + 500);
  },
  FROM_FABRIC_6,
);

test(
  'the saved scene of format 3 opens whole',
  async () => {
    const saved = await (
      await fetch(new URL('../../fixtures/scene-3.json', import.meta.url))
    ).json();
    const [image, group] = (await createStage(40, 30).loadFromJSON(saved)).getObjects();
    assert.deepEqual(
      [image.colorSpace, image.filters[0].dither, group.dither],
      ['display-p3', true, true],
    );
    assertClose(read(image.getElement()), blur(read(image._originalElement), { radius: 3 }), 3);
  },
  FROM_FABRIC_6,
);
