// Seeded sequences of what applications do to an image, against a plain model of its settings.
import { assert } from 'chai';
import { filters, Group, Rect, version } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { reactive } from 'vue';
import { crop, paint, random } from '../../../src/testing/pictures.js';
import { test } from '../../support/cases.js';
import {
  assertClose,
  canvasOf,
  contrastOf,
  frame,
  imgOf,
  isBlank,
  loadImg,
  read,
  sleep,
} from '../../support/pixels.js';
import { reducedBy } from '../../support/lazy.js';
import { createStage, KINDS, shown, TOP_LEFT } from '../../support/scene.js';

/** Just large enough to get previews. */
const WIDTH = 640;
const HEIGHT = 400;
const HALVES = [0, 1];

const pictureOf = (green) => paint(WIDTH, HEIGHT, (x) => [x & 4 ? 255 : 0, green, 0, 255]);
/** A frame of a film: stripes in one half only, and a blue that no other picture has. */
const filmFrameOf = (half) =>
  paint(WIDTH, HEIGHT, (x) => [
    Math.abs(x - 160 - 320 * half) > 120 ? 128 : x & 4 ? 255 : 0,
    0,
    100,
    255,
  ]);
const isFilm = ({ data }) => Math.abs(Math.abs(data[2] - 127.5) - 27.5) < 9;
const IS_FABRIC_5 = version.startsWith('5');
const areaOf = (half) => ({ type: 'rect', x: 320 * half, y: 0, width: 320, height: HEIGHT });

function optionsOf({ radius, halves, edge, quality }) {
  return { radius: +radius, edge, quality, mask: halves && { shapes: halves.map(areaOf) } };
}

/** `Invert` is exact, and commutes with a blur within a level. */
function expectedOf(model) {
  const { data, ...size } = blur(pictureOf(model.green), optionsOf(model));
  const invert = (byte, at) => (at % 4 < 3 ? 255 - byte : byte);
  return { ...size, data: model.inverted ? data.map(invert) : data };
}

/** The middle of one half of a picture, at any scale. */
const insideOf = (pixels, half) =>
  crop(pixels, (pixels.width * (8 * half + 1)) / 16, 20, (pixels.width * 3) / 8, 8);

/** Away from the borders of the halves, a picture that was made small is the full one reduced. */
function assertReduced(pixels, model, what) {
  const expected = reducedBy(expectedOf(model), WIDTH / pixels.width);
  for (const half of HALVES) assertClose(insideOf(pixels, half), insideOf(expected, half), 4, what);
}

/** An application's filter, with a field that leads back to the image. */
class OwnInvert extends filters.Invert {}

const hides = ({ radius, halves }, half) => radius > 0 && (!halves || halves.includes(half));

async function run(seed, steps) {
  const next = random(seed);
  const pick = (list) => list[Math.floor(next() * list.length)];
  const maybeProxy = (object) => (next() < 0.3 ? reactive(object) : object);
  const Kind = KINDS[seed % 3 === 0 ? 0 : KINDS.length - 1];
  const follows = Kind === BlurImage;
  /** The settings as they are, and those that the image is to show. */
  const model = { green: 0, radius: 0, edge: 'clamp', quality: 'fast', inverted: false };
  const asked = follows ? model : { ...model };
  const [stage, overview] = [1 / 2, 1 / 4].map((zoom) =>
    createStage(WIDTH * zoom, HEIGHT * zoom, { viewportTransform: [zoom, 0, 0, zoom, 0, 0] }),
  );
  let hasOverview = false;
  if (follows) BlurImage.ownDefaults.lazy = seed % 2 === 0;
  let image = new Kind(await imgOf(pictureOf(0)), TOP_LEFT);
  image.filters = [new GaussianBlur()];
  const top = () => image.group ?? image;
  let sourceVersion = pick([undefined, 0]);
  const log = [];
  const faults = [];
  const calls = [];

  // A half that the settings hide may be sharp only if it has been sharp in every frame since.
  let wasSharp = [false, false];
  let wasDrawn = false;
  stage.on('after:render', ({ ctx }) => {
    if (ctx !== stage.getContext()) return;
    if (hasOverview) overview.renderCanvas(overview.getContext(), stage.getObjects());
    const sharp = [false, false];
    for (const pixels of [stage, ...(hasOverview ? [overview] : [])].map(shown)) {
      for (const half of HALVES.filter((each) => contrastOf(insideOf(pixels, each)) > 60)) {
        const allowed = !hides(asked, half) || wasSharp[half] || (wasDrawn && askedSharp[half]);
        if (!allowed || isFilm(pixels))
          faults.push(`half ${half} turned sharp at step ${log.length}`);
        sharp[half] = true;
      }
    }
    wasSharp = sharp;
    wasDrawn = isVisible();
  });
  // On screen, a step of a drag may show after newer settings have come, but not the bare source.
  let askedSharp = [false, false];
  const noteAsked = () => {
    if (asked.radius > 0)
      askedSharp = HALVES.map((half) => askedSharp[half] || !hides(asked, half));
  };
  /** Goes with every call, and with whatever makes Fabric apply the filters. */
  const noteCall = () => (Object.assign(asked, model), noteAsked());

  const set = (patch) => () => {
    Object.assign(model, patch());
    const { filters: list } = maybeProxy(image);
    const filter = list.find((each) => each.type === 'GaussianBlur');
    Object.assign(filter, optionsOf(model), { radius: model.radius });
    const own = () => Object.assign(new OwnInvert(), pick([{ image }, { app: { image, stage } }]));
    const invert = model.inverted ? [pick([() => new filters.Invert(), own])()] : [];
    list.splice(0, 9, ...(model.invertFirst ? [...invert, filter] : [filter, ...invert]));
    noteAsked();
  };
  function apply(signal) {
    noteCall();
    calls.push(
      applyFiltersAsync(maybeProxy(image), { signal, sourceVersion }).catch(
        (error) => error === signal?.reason || faults.push(error.stack),
      ),
    );
  }
  const applyNow = () => (noteCall(), maybeProxy(image).applyFilters());
  function redraw(pixels) {
    canvasOf(pixels, image._originalElement);
    if (sourceVersion !== undefined) sourceVersion++;
  }
  const replace = (other) => {
    const onStage = stage.contains(top());
    stage.remove(top());
    image.dispose();
    image = other instanceof Group ? other.item(0) : other;
    if (onStage) stage.add(other);
    wasSharp = [false, false];
    wasDrawn = false;
    noteCall();
  };
  const exportAt = (scale) => maybeProxy(stage).toCanvasElement(scale / stage.getZoom());
  const isVisible = () => stage.contains(top()) && image.visible;

  function assertHidden(pixels, what) {
    for (const half of HALVES) {
      const inside = insideOf(pixels, half);
      assert.equal(contrastOf(inside) < 20, hides(asked, half), what);
      assert.isTrue(
        inside.data.every((byte, at) => at % 4 < 3 || byte === 255),
        `opaque ${what}`,
      );
      assert.closeTo(inside.data[1], asked.inverted ? 255 - asked.green : asked.green, 2, what);
    }
  }

  async function checkSettled() {
    const timeout = sleep(20_000).then(() => assert.fail('It does not settle'));
    timeout.catch(() => undefined);
    await Promise.race([
      Promise.all([whenSettled(maybeProxy(stage)), ...calls.splice(0)]),
      timeout,
    ]);
    assert.equal(isBlank(shown(stage)), !isVisible(), 'blank');
    if (!stage.contains(top())) return;
    if (isVisible()) assertHidden(shown(stage), 'once settled');
    if (isVisible() && hasOverview) assertHidden(shown(overview), 'in the overview');
    if (!image.lazy)
      assertClose(
        read(image._filteredEl ?? image._originalElement),
        expectedOf(asked),
        1,
        'once settled',
      );
    askedSharp = [false, false];
    noteAsked();
  }

  const ACTIONS = {
    radius: set(() => ({ radius: pick([0, '0.0', 5, '12', 40]) })),
    mask: set(() => ({ halves: pick([undefined, [], [0], [1], [0, 1]]) })),
    edge: set(() => ({ edge: pick(['clamp', 'mirror']), quality: pick(['fast', 'precise']) })),
    invert: set(() => ({ inverted: next() < 0.4, invertFirst: next() < 0.5 })),
    apply: () => apply(),
    applyNow,
    abort: () => apply(AbortSignal.timeout(pick([0, 5, 30]))),
    async swap() {
      const green = pick([0, 90, 200]);
      const element = await pick([imgOf, canvasOf])(pictureOf(green));
      model.green = green;
      noteCall();
      maybeProxy(image).setElement(element);
    },
    redraw() {
      if (!image._originalElement.getContext) return;
      redraw(pictureOf((model.green = pick([30, 150]))));
      pick([apply, applyNow])();
    },
    /** The source moves on without a call. */
    async drift() {
      if (!image._originalElement.getContext || !(model.radius > 0)) return;
      apply();
      canvasOf(filmFrameOf(0), image._originalElement);
      await pick([ACTIONS.export, ACTIONS.exportSmall, ACTIONS.zoom, ACTIONS.svg])();
      await checkSettled();
      canvasOf(pictureOf(model.green), image._originalElement);
    },
    /** A face jumps from half to half, and the mask follows it. */
    async film() {
      if (!image._originalElement.getContext) return;
      for (let n = 0; n < 6; n++) {
        redraw(filmFrameOf(n % 2));
        set(() => ({ radius: 12, halves: [n % 2] }))();
        apply();
        stage.renderAll();
        await pick([frame, () => sleep(30), () => undefined])();
      }
      redraw(pictureOf(model.green));
      apply();
    },
    async stall() {
      if (!follows) return;
      const stalled = Object.assign(new Image(), { src: 'e2e/fixtures/scene-1.png?delay=60000' });
      image.setElement(stalled);
      for (let n = 0; n < 2; n++, await sleep(5)) apply();
      await ACTIONS.swap();
      stalled.removeAttribute('src');
    },
    loseMessage() {
      const { postMessage } = MessagePort.prototype;
      MessagePort.prototype.postMessage = () => (MessagePort.prototype.postMessage = postMessage);
    },
    hide: () => maybeProxy(image).set({ visible: next() < 0.7 }),
    remove: () => stage.remove(top()),
    add: () => stage.contains(top()) || stage.add(top()),
    group() {
      const { group } = image;
      stage.remove(top());
      if (group) group[IS_FABRIC_5 ? 'removeWithUpdate' : 'remove'](image);
      stage.add(group ? image : new Group([image]));
    },
    clip() {
      const all = { originX: 'center', originY: 'center', width: 2000, height: 2000 };
      maybeProxy(image).set({ clipPath: next() < 0.5 ? new Rect(all) : undefined, dirty: true });
    },
    async clone() {
      const original = maybeProxy(top());
      replace(await (IS_FABRIC_5 ? new Promise((done) => original.clone(done)) : original.clone()));
    },
    overview: () => (hasOverview = !hasOverview),
    async svg() {
      if (!isVisible()) return;
      const [, address] = /href="([^"]+)"/.exec(maybeProxy(stage).toSVG());
      const expected = expectedOf(asked);
      assertClose(read(await loadImg(address)), expected, 1, 'in an SVG');
    },
    async load() {
      const saved = JSON.stringify({ objects: [top()] });
      const other = createStage(1, 1);
      await other.loadFromJSON(saved);
      replace(other.remove(other.item(0))[0]);
      await other.dispose();
    },
    export() {
      const pixels = isVisible()
        ? pick([() => exportAt(1), () => maybeProxy(image).getElement()])()
        : maybeProxy(image).getElement();
      assertClose(read(pixels), expectedOf(asked), 1, 'in an export');
    },
    exportSmall() {
      if (!isVisible()) return;
      const pixels = read(exportAt(pick([1 / 4, 1 / 2])));
      assertHidden(pixels, 'in a small export');
      if (image.lazy && !image.group && !image.clipPath)
        assertReduced(pixels, asked, 'in a small export');
    },
    zoom() {
      const zoom = pick([1 / 4, 1 / 2, 1]);
      stage.setZoom(zoom);
      stage.setDimensions({ width: WIDTH * zoom, height: HEIGHT * zoom });
    },
    lazy: () => follows && maybeProxy(image).set({ lazy: next() < 0.6 }),
    settle: checkSettled,
  };
  const names = [
    ...Object.keys(ACTIONS),
    'radius',
    'radius',
    'mask',
    'apply',
    'apply',
    'add',
    'add',
  ];

  try {
    while (log.length < steps) {
      await ACTIONS[log[log.push(pick(names)) - 1]]();
      if (next() < 0.5) stage.renderAll();
      await pick([() => undefined, () => undefined, frame, () => sleep(30)])();
      assert.isEmpty(faults, faults[0]);
    }
    await checkSettled();
    assert.isEmpty(faults, faults[0]);
  } catch (error) {
    assert.fail(
      `Seed ${seed}, ${Kind.type} ${JSON.stringify(asked)}, after ${log.slice(-12)}: ${error.stack}`,
    );
  }
  await Promise.all([stage.dispose(), overview.dispose()]);
}

/** `model.spec.js` runs many more. */
export async function runSeeds(from, count) {
  for (let seed = from; seed < from + count; seed++) await run(seed, 60);
}

test('no frame is too sharp, every export is right, and everything settles', () => runSeeds(1, 3));

test('the same holds for more sequences', () => runSeeds(4, 9), { long: true });
