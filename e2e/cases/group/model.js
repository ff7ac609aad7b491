// Seeded random trees with panes and soft groups, against a plain renderer.
import { assert } from 'chai';
import { ActiveSelection, FabricImage, FabricObject, Group, Rect, Shadow } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { paint, random } from '../../../src/testing/pictures.js';
import { premultiplied } from '../../../src/testing/reference.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import { box, CENTRED } from '../../support/groups.js';
import { canvasOf, loadImg, read } from '../../support/pixels.js';
import { createStage, rendered } from '../../support/scene.js';
import { HEIGHT, isolates, renderPlainly, WIDTH } from '../../support/plain-renderer.js';

const test = testWith(FROM_FABRIC_6);

/** The blur's own error, and the roundings of a few layers. */
const MAX_LEVELS = 7;
/** An SVG's own filter is three box blurs. */
const MAX_SVG_LEVELS = 20;

const some = (nodes, test) => nodes.some((node) => test(node) || some(node.children ?? [], test));
const css = ([r, g, b, alpha]) => `rgba(${r},${g},${b},${alpha})`;

/** An application's object, which paints with a colour of its own and not with `fill`. */
class Custom extends FabricObject {
  _render(context) {
    context.fillStyle = this.colour;
    context.fillRect(-this.width / 2, -this.height / 2, this.width, this.height);
  }
}

const isCustom = ({ fill, width }) => fill?.[3] > 0 && width % 10 === 0;

function sceneOfSeed(seed) {
  const next = random(seed);
  const pick = (list) => list[Math.floor(next() * list.length)];
  const maybe = (chance, value) => (next() < chance ? value : undefined);
  const even = (from, to) => from + 2 * Math.floor((next() * (to - from)) / 2);
  const zoom = pick([1, 1, 2]);

  function nodeAt(depth, { isOnCache, isClipped }) {
    const node = {
      ...{
        x: even(-12, 12),
        y: even(-10, 10),
        turns: maybe(0.3, pick([1, 2, 3])),
        flipX: maybe(0.2, true),
      },
      ...{ opacity: maybe(0.25, 0.6) ?? 1, caching: next() < 0.7 },
    };
    // Fabric cannot clip a group that has a shadow in it.
    const shadow = isClipped ? undefined : maybe(0.1, 3);
    if (depth === 3 || next() < 0.25 * depth + 0.15) {
      const fill = [pick([0, 255]), pick([0, 128, 255]), pick([0, 255]), pick([1, 1, 0.4, 0])];
      const operation = maybe(0.12, pick(['multiply', 'destination-out']));
      const size = { width: even(6, 32), height: even(6, 28) };
      return { ...node, ...size, fill, operation, shadow: operation ? undefined : shadow };
    }
    Object.assign(node, {
      backdropRadius: maybe(0.5, pick([2, 3])),
      blurRadius: maybe(0.15, pick([1.5, 2])),
      clip: maybe(0.2, { width: even(14, 40), height: even(14, 40) }),
    });
    const inside = { isClipped: isClipped || !!node.clip, isOnCache: true };
    node.children = Array.from({ length: pick([1, 2, 3]) }, () => nodeAt(depth + 1, inside));
    // Without a cache, a group's shadow and operation are not its own.
    if (depth === 0 && isolates(node, isOnCache))
      Object.assign(node, pick([{}, {}, { shadow }, { operation: maybe(0.5, 'multiply') }]));
    return node;
  }

  const viewport = [zoom, 0, 0, zoom, even(16, 56), even(12, 44)];
  const centre = { x: (WIDTH / 2 - viewport[4]) / zoom, y: (HEIGHT / 2 - viewport[5]) / zoom };
  const size = pick([
    { width: WIDTH / zoom, height: HEIGHT / zoom },
    { width: 240, height: 240 },
  ]);
  const alpha = pick([1, 1, 0]);
  const colourAt = (u, v) =>
    (Math.floor(u / 3) + Math.floor(v / 5)) % 2 ? [240, 200, 40, 1] : [20, 40, 200, alpha];
  const picture = maybe(0.9, { ...centre, ...size, opacity: 1, colourAt });
  const nodes = Array.from({ length: pick([1, 2, 3]) }, () => nodeAt(0, {}));
  return {
    ...{ viewport, colour: pick([undefined, [255, 255, 255, 1], [0, 200, 0, 0.4]]) },
    objects: picture ? [picture, ...nodes] : nodes,
    ...{
      isOpaque: !!picture && alpha === 1,
      hasBackground: picture && next() < 0.5,
      hasOverlay: next() < 0.25,
    },
    ...{ selects: next() < 0.3, preserveObjectStacking: next() < 0.5 },
    page: maybe(0.25, [even(0, 12), even(0, 12), even(60, 72), even(44, 56)]),
    // The picture is then drawn by a `before:render` handler, and not as an object.
    isOwnDrawing: size.width < 240 && next() < 0.5,
  };
}

function objectOf(node, zoom, side = 200) {
  const {
    x,
    y,
    turns = 0,
    flipX = false,
    width,
    height,
    opacity,
    backdropRadius,
    blurRadius,
  } = node;
  const options = {
    ...{
      ...CENTRED,
      angle: 90 * turns,
      flipX,
      opacity,
      strokeWidth: 0,
      objectCaching: !!node.caching,
    },
    globalCompositeOperation: node.operation ?? 'source-over',
    shadow:
      node.shadow && new Shadow({ color: 'black', offsetX: node.shadow, offsetY: node.shadow }),
  };
  let object;
  if (node.colourAt) {
    const pixels = paint(zoom * width, zoom * height, (u, v) =>
      node.colourAt(u / zoom, v / zoom).map((value, n) => (n === 3 ? 255 * value : value)),
    );
    object = new FabricImage(canvasOf(pixels), { ...options, scaleX: 1 / zoom, scaleY: 1 / zoom });
  } else if (node.children) {
    const Kind = backdropRadius || blurRadius ? BlurGroup : Group;
    const children = node.children.map((child) => objectOf(child, zoom, side - 40));
    // A box that is centred on the group's origin, so that the layout moves no child.
    const frame = box(0, 0, side, side, { ...CENTRED, visible: false });
    object = new Kind([frame, ...children], Kind === Group ? {} : { backdropRadius, blurRadius });
    object.set({
      ...options,
      clipPath: node.clip && box(0, 0, node.clip.width, node.clip.height, CENTRED),
    });
  } else if (isCustom(node)) {
    object = new Custom({ ...options, width, height, colour: css(node.fill) });
  } else object = new Rect({ ...options, width, height, fill: css(node.fill) });
  object.set({ left: x, top: y }).setCoords();
  return object;
}

function assertLike(pixels, exact, levels, what) {
  const errors = premultiplied(pixels).map((value, at) => Math.abs(value - exact[at]));
  const worst = errors.reduce((most, error, at) => (error > errors[most] ? at : most), 0);
  assert.isBelow(
    errors[worst],
    levels,
    `${what} at ${(worst >> 2) % WIDTH}, ${Math.floor(worst / 4 / WIDTH)}`,
  );
}

async function run(seed) {
  const scene = sceneOfSeed(seed);
  // The canvas's colour would cover the handler's drawing, and an overlay is not clipped.
  scene.isOwnDrawing &&= scene.hasBackground && !scene.colour;
  scene.hasOverlay &&= !scene.page && scene.objects.length > 1;
  const { viewport, colour, preserveObjectStacking } = scene;
  const canvas = createStage(WIDTH, HEIGHT, {
    ...{ viewportTransform: viewport, backgroundColor: colour ? css(colour) : '' },
    preserveObjectStacking,
  });
  canvas.skipControlsDrawing = true;
  const objects = scene.objects.map((node) => objectOf(node, viewport[0]));
  if (scene.isOwnDrawing) {
    const element = objects.shift().getElement();
    canvas.on('before:render', ({ ctx }) => ctx.drawImage(element, 0, 0));
  } else if (scene.hasBackground) canvas.backgroundImage = objects.shift();
  if (scene.page) {
    const [left, top, right, bottom] = scene.page.map(
      (at, n) => (at - viewport[4 + (n % 2)]) / viewport[0],
    );
    canvas.clipPath = box(left, top, right - left, bottom - top);
  }
  if (scene.hasOverlay) canvas.overlayImage = objects.pop().set({ canvas });
  canvas.add(...objects);
  // The last ones, so that their order stays.
  if (scene.selects && objects.length > 1)
    canvas.setActiveObject(new ActiveSelection(objects.slice(-2), { canvas }));

  const exact = renderPlainly(scene);
  for (const frame of ['first', 'second'])
    assertLike(rendered(canvas), exact, MAX_LEVELS, `Seed ${seed}, ${frame} frame`);
  assertLike(read(await loadImg(canvas.toDataURL())), exact, MAX_LEVELS, `Seed ${seed}, PNG`);
  // An SVG has no operations or holes, fades every group as a whole, and turns shadows with their objects.
  const differs = (node) => node.operation || node.shadow || (node.children && node.opacity < 1);
  // WebKit blends under a filter in linear light.
  const isFiltered =
    navigator.vendor.startsWith('Apple') && some(scene.objects, (node) => node.blurRadius);
  const hasCustom = some(scene.objects, isCustom);
  const isInSvg = !hasCustom && !scene.isOwnDrawing && !scene.page;
  if (scene.isOpaque && isInSvg && !some(scene.objects, differs) && !isFiltered) {
    const svg = await loadImg(
      URL.createObjectURL(new Blob([canvas.toSVG()], { type: 'image/svg+xml' })),
    );
    assertLike(read(svg), exact, MAX_SVG_LEVELS, `Seed ${seed}, SVG`);
  }
  await canvas.dispose();
}

/** `model.spec.js` runs many more. */
export async function runSeeds(from, count) {
  const faults = [];
  for (let seed = from; seed < from + count; seed++)
    await run(seed).catch((error) => faults.push(error.message));
  assert.isEmpty(faults, faults.join('\n'));
}

test(
  'random trees look as a plain renderer draws them, on screen, in a PNG and in an SVG',
  async () => {
    await runSeeds(1, 24);
    // Glass in a soft group at the canvas's edge.
    for (const seed of [176, 197, 313]) await run(seed);
  },
  { long: true },
);
