import { assert } from 'chai';
import { ActiveSelection, FabricImage, Group, Rect } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  canvasOf,
  dataUrlOf,
  frame,
  imgOf,
  isBlank,
  loadImg,
  read,
  rejection,
} from '../../support/pixels.js';
import {
  createStage,
  KINDS,
  recordFrames,
  rendered,
  sceneOf,
  shown,
  TOP_LEFT,
} from '../../support/scene.js';

const fromUrl = async (url) => read(await loadImg(url));
const fromBlob = async (blob) => fromUrl(URL.createObjectURL(await blob));
const fromSvg = (markup, root) => {
  const svg = markup.includes('<svg')
    ? markup
    : `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${root.getScaledWidth()}" height="${root.getScaledHeight()}">${markup}</svg>`;
  return fromBlob(new Blob([svg], { type: 'image/svg+xml' }));
};

const EXPORTS = {
  toDataURL: (root, multiplier) => fromUrl(root.toDataURL({ multiplier })),
  toBlob: (root, multiplier) => fromBlob(root.toBlob({ multiplier })),
  toCanvasElement: (root, multiplier) =>
    read(root.toCanvasElement(root.getContext ? multiplier : { multiplier })),
  cloneAsImage: (root, multiplier) => read(root.cloneAsImage({ multiplier }).getElement()),
  toSVG: (root) => fromSvg(root.toSVG(), root),
};

function inGroup(Kind, element) {
  const canvas = createStage(200, 150);
  const image = new Kind(element, { ...TOP_LEFT, scaleX: 0.25, scaleY: 0.25 });
  const group = new Group([image], { objectCaching: true });
  canvas.add(group);
  canvas.renderAll();
  return { canvas, group, image };
}

for (const rootName of ['canvas', 'group', 'image']) {
  test(
    `every export of the ${rootName} gives the full result while a preview is on show`,
    async () => {
      const source = busy(800, 600);
      const ours = inGroup(BlurImage, await imgOf(source));
      const filter = new GaussianBlur();
      ours.image.filters = [filter];
      const stock = inGroup(FabricImage, canvasOf(blur(source, { radius: 2 })));
      // An image in a group leaves its place to the group's markup.
      const ways = Object.entries(EXPORTS).filter(
        ([name]) => name in ours[rootName] && (name !== 'toSVG' || rootName !== 'image'),
      );
      for (const [name, run] of ways) {
        for (const multiplier of name === 'toSVG' ? [1] : [1, 4]) {
          filter.radius = 30;
          const exported = new Promise((resolve) => {
            ours.canvas.requestRenderAll = () => {
              ours.canvas.requestRenderAll = () => undefined;
              ours.canvas.renderAll();
              filter.radius = 2;
              resolve(Promise.resolve().then(() => run(ours[rootName], multiplier)));
            };
          });
          await applyFiltersAsync(ours.image);
          assertClose(
            await exported,
            await run(stock[rootName], multiplier),
            1,
            `${name} × ${multiplier}`,
          );
        }
      }
    },
    FROM_FABRIC_6,
  );
}

test(
  'an export gives the current settings, even if they were never applied',
  async () => {
    const source = busy(120, 90);
    const { canvas, image, filter } = await sceneOf(BlurImage, source, { radius: 1 });
    for (const root of [canvas, image]) {
      for (const [name, run] of Object.entries(EXPORTS)) {
        filter.radius += 0.7;
        if (name in root) assertGaussian(await run(root, 1), source, { radius: filter.radius });
      }
    }
  },
  FROM_FABRIC_6,
);

test(
  'a cached group exports a large picture at full resolution',
  async () => {
    const source = busy(2000, 1500);
    const image = new BlurImage(await imgOf(source), { ...TOP_LEFT, scaleX: 0.1, scaleY: 0.1 });
    image.filters = [new GaussianBlur({ radius: 1 })];
    const canvas = createStage(200, 150);
    canvas.add(new Group([image], { objectCaching: true }));
    assertClose(read(canvas.toCanvasElement(10)), blur(source, { radius: 1 }));
  },
  FROM_FABRIC_6,
);

test(
  'a BlurImage loads, clones and takes a new source off the main thread, and is never drawn sharp',
  async () => {
    const [source, next] = [1, 2].map((seed) => busy(600, 450, { seed }));
    const json = {
      objects: [
        {
          type: 'BlurImage',
          ...TOP_LEFT,
          src: dataUrlOf(source),
          filters: [{ type: 'GaussianBlur', radius: 4 }],
        },
      ],
    };
    WebAssembly.Instance = WebAssembly.Memory = function () {
      console.error('The main thread started a kernel');
    };
    const canvas = createStage(600, 450);
    const frames = recordFrames(canvas);
    let painting = true;
    (async () => {
      for (; painting; await frame()) canvas.renderAll();
    })();

    await canvas.loadFromJSON(json);
    assertGaussian(rendered(canvas), source, { radius: 4 });
    const clone = await canvas.item(0).clone();
    assert.instanceOf(clone, BlurImage);
    canvas.clear();
    canvas.add(clone);
    assertGaussian(rendered(canvas), source, { radius: 4 });
    await clone.setSrc(dataUrlOf(next));
    assertGaussian(rendered(canvas), next, { radius: 4 });
    canvas.clear();
    canvas.add(
      new BlurImage(canvasOf(source), { ...TOP_LEFT, filters: [new GaussianBlur({ radius: 4 })] }),
    );
    canvas.renderAll();
    await whenSettled(canvas);
    painting = false;
    assertGaussian(shown(canvas), source, { radius: 4 });
    for (const pixels of frames.filter((each) => !isBlank(each))) {
      for (const sharp of [source, next]) assert.isAbove(difference(pixels, sharp).mean, 10);
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

for (const type of ['Image', 'BlurImage']) {
  test(
    `invalid saved settings on a saved ${type} give a clear error, never a sharp picture`,
    async ({ logged }) => {
      const src = dataUrlOf(busy(64, 64));
      const invalid = [
        { radius: -3 },
        { radius: '8px' },
        { radius: null },
        {},
        { radius: 8, edge: 'bounce' },
        { radius: 8, mask: { shapes: [{ type: 'star' }] } },
      ];
      for (const settings of invalid) {
        const filter = { type: 'GaussianBlur', ...settings };
        for (const saved of [filter, { type: 'Composed', subFilters: [filter] }]) {
          const object = { type, ...TOP_LEFT, src, filters: [saved] };
          const error = await rejection(
            (type === 'Image' ? FabricImage : BlurImage).fromObject(object),
          );
          assert.match(error.message, /(radius|edge|type) must be/);
          const canvas = createStage(64, 64);
          await Promise.allSettled([canvas.loadFromJSON({ objects: [object] })]);
          assert.isTrue(isBlank(rendered(canvas)));
          assert.match(
            logged.errors.splice(0).join(),
            /saved image .* could not be loaded.*must be/,
          );
        }
      }
    },
    FROM_FABRIC_6,
  );
}

test(
  'the saved scene of format 1 opens whole, with the pixels that fabric/node gives',
  async () => {
    const url = (name) => new URL(`../../fixtures/${name}`, import.meta.url).href;
    const saved = await (await fetch(url('scene-1.json'))).json();
    const canvas = await createStage(288, 192).loadFromJSON(saved);
    await whenSettled(canvas);
    assertClose(shown(canvas), await fromUrl(url('scene-1.png')));
    const filtersOf = ({ objects }) => objects.map((object) => [object.type, object.filters]);
    assert.deepEqual(filtersOf(canvas.toObject()), filtersOf(saved));
  },
  FROM_FABRIC_6,
);

test(
  'an export that fails throws its cause and leaves the canvas intact',
  async () => {
    const { canvas, image, filter } = await sceneOf(BlurImage, busy(80, 60), { radius: 3 });
    await applyFiltersAsync(image);
    const good = shown(canvas);
    filter.radius = NaN;
    for (const root of [canvas, image])
      assert.throws(() => root.toDataURL({ multiplier: 3 }), RangeError, /NaN/);
    filter.radius = 3;
    assert.deepEqual([canvas.width, canvas.getZoom()], [80, 1]);
    await whenSettled(canvas);
    assertSame(shown(canvas), good);
  },
  FROM_FABRIC_6,
);
for (const Kind of KINDS) {
  test(
    `every export of a ${Kind.type} finishes a call that nobody has waited for`,
    async () => {
      const source = busy(120, 90);
      const { canvas, image, filter } = await sceneOf(Kind, source, { radius: 1 });
      const group = new Group(canvas.remove(image));
      canvas.add(group);
      for (const root of [canvas, group]) {
        for (const [name, run] of Object.entries(EXPORTS)) {
          // Fabric 5's `cloneAsImage` takes a callback.
          if (!(name in root) || (name === 'cloneAsImage' && root[name].length > 1)) continue;
          canvas.renderAll();
          filter.radius += 0.7;
          const applied = applyFiltersAsync(image);
          assertGaussian(await run(root, 1), source, { radius: filter.radius });
          await applied;
        }
      }
    },
    fabricsFor(Kind),
  );

  test(
    `an export throws if a ${Kind.type} cannot be blurred, and leaves the scene as it was`,
    async () => {
      const places = {
        background: (canvas, image) => (canvas.backgroundImage = image),
        selection(canvas, image) {
          const other = new Rect({ left: 60, top: 40, width: 9, height: 9 });
          canvas.add(image, other);
          canvas.setActiveObject(new ActiveSelection([image, other], { canvas }));
          canvas.getActiveObject().set({ angle: 30 });
        },
        'clip path': (canvas, clipPath) =>
          canvas.add(new Rect({ width: 50, height: 50, clipPath })),
      };
      for (const [name, place] of Object.entries(places)) {
        const canvas = createStage(80, 60);
        const image = new Kind(await imgOf(busy(80, 60)), TOP_LEFT);
        place(canvas, image);
        canvas.renderAll();
        image.filters = [new GaussianBlur({ radius: 2500 })];
        await rejection(applyFiltersAsync(image));
        const state = () => [canvas.width, canvas.getZoom(), ...image.calcTransformMatrix()];
        const before = state();
        assert.throws(() => canvas.toDataURL({ multiplier: 2 }), RangeError, /2500/, name);
        assert.throws(() => canvas.toSVG(), RangeError, /2500/, name);
        assert.throws(() => image.getElement(), RangeError, /2500/, name);
        for (const [at, value] of state().entries()) assert.closeTo(value, before[at], 1e-9, name);
      }
    },
    fabricsFor(Kind),
  );
}

test(
  'the export of a lazy BlurImage that is too large fails at once',
  async ({ logged }) => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="60001" height="60001"/>';
    const element = await loadImg(`data:image/svg+xml,${encodeURIComponent(svg)}`);
    const props = { lazy: true, scale: 0.001, size: [60, 60] };
    const { canvas } = await sceneOf(BlurImage, element, { radius: 9 }, props);
    assert.throws(() => canvas.toDataURL(), RangeError, /60001/);
    await frame();
    assert.isEmpty(logged.errors);
  },
  FROM_FABRIC_6,
);

test(
  'a group around a BlurImage exports at any zoom with a cache of its own pixels',
  async () => {
    const source = busy(800, 600);
    for (const angle of [0, 30]) {
      const [cached, plain] = await Promise.all(
        [true, false].map(async (objectCaching) => {
          const { canvas, image } = await sceneOf(
            BlurImage,
            source,
            { radius: 1 },
            { size: [400, 300] },
          );
          canvas.add(new Group(canvas.remove(image), { objectCaching }));
          canvas.item(0).rotate(angle);
          canvas.setViewportTransform([12, 0, 0, 12, -4000, -3000]);
          return canvas;
        }),
      );
      const before = (await whenSettled(cached), shown(cached));
      assertClose(read(cached.toCanvasElement()), read(plain.toCanvasElement()), angle ? 8 : 1);
      const { width, height } = cached.item(0)._cacheCanvas;
      assert.isBelow(width * height, 2.2 * 400 * 300);
      assertSame(rendered(cached), before);
    }
  },
  FROM_FABRIC_6,
);
