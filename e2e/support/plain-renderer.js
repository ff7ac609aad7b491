// A slow, plain renderer of trees with panes and soft groups, without Fabric or a canvas. Every
// layer is an array of floats, and every blur a direct convolution. Boxes lie on whole pixels.
import { convolve, extend, gaussianTaps } from '../../src/testing/reference.js';

export const WIDTH = 72;
export const HEIGHT = 56;
/** The scene goes on this far around the canvas. */
const MARGIN = 48;
const W = WIDTH + 2 * MARGIN;
const H = HEIGHT + 2 * MARGIN;
/** A pixel is premultiplied RGBA from 0 to 1, and how much it hides of what is beneath: glass hides all. */
const N = 5;

const newLayer = () => new Float64Array(W * H * N);

function eachPixel(visit) {
  for (let at = 0; at < W * H; at++) visit(at * N, (at % W) - MARGIN, Math.floor(at / W) - MARGIN);
}

const times = ([a, b, c, d, e, f], [g, h, i, j, k, l]) => [
  ...[a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j],
  ...[a * k + c * l + e, b * k + d * l + f],
];

/** A node turns by quarters and flips about its centre, at `x` and `y` in its group. */
function placed(matrix, { x, y, turns = 0, flipX }) {
  const [cos, sin] = [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ][turns];
  const flip = flipX ? -1 : 1;
  return times(matrix, [cos * flip, sin * flip, -sin, cos, x, y]);
}

const scaleOf = ([a, b]) => Math.hypot(a, b);

/** For the pixel at (x, y): its place in a box of this size from the top left, if it is in it. */
function placeIn({ width, height }, [a, b, c, d, e, f], x, y) {
  const dx = x + 0.5 - e;
  const dy = y + 0.5 - f;
  const area = a * d - b * c;
  const u = (d * dx - c * dy) / area + width / 2;
  const v = (a * dy - b * dx) / area + height / 2;
  return u > 0 && u < width && v > 0 && v < height ? [u, v] : undefined;
}

function layerOfBox(node, matrix) {
  const layer = newLayer();
  eachPixel((at, x, y) => {
    const place = placeIn(node, matrix, x, y);
    if (!place) return;
    const [r, g, b, alpha] = node.colourAt?.(...place) ?? node.fill;
    layer.set([(r * alpha) / 255, (g * alpha) / 255, (b * alpha) / 255, alpha, alpha], at);
  });
  return layer;
}

function blurred(layer, sigma) {
  const taps = gaussianTaps(sigma);
  return convolve(convolve(layer, W, N, taps, 'clamp'), H, W * N, taps, 'clamp');
}

function composite(target, layer, opacity, operation = 'source-over') {
  eachPixel((at) => {
    const alpha = opacity * layer[at + 3];
    const hides = opacity * layer[at + 4];
    const under = target[at + 3];
    for (let n = 0; n < N; n++) {
      const own = opacity * layer[at + n];
      const old = target[at + n];
      if (operation === 'destination-out') target[at + n] = old * (1 - alpha);
      else if (operation === 'source-over') target[at + n] = own + old * (1 - hides);
      else if (n < 3) target[at + n] = own * old + own * (1 - under) + old * (1 - alpha);
      else target[at + n] = alpha + old * (1 - alpha);
    }
  });
}

function clip(layer, { clip: box }, matrix) {
  if (box) eachPixel((at, x, y) => placeIn(box, matrix, x, y) || layer.fill(0, at, at + N));
  return layer;
}

function drawShadow(target, layer, node, matrix, opacity) {
  if (!node.shadow) return;
  const shadow = newLayer();
  const offset = node.shadow * scaleOf(matrix) * (W + 1) * N;
  eachPixel((at) => shadow.fill(layer[at - offset + 3] ?? 0, at + 3, at + N));
  composite(target, shadow, opacity);
}

function drawLayer(target, layer, node, matrix, opacity) {
  drawShadow(target, layer, node, matrix, opacity);
  composite(target, layer, opacity, node.operation);
}

const some = (node, test) => node.children?.some((child) => test(child) || some(child, test));

/** Fabric's rule for which groups have a cache. */
export const isolates = (node, isOnCache) =>
  !!node.blurRadius ||
  ((!!node.clip || (node.caching && !isOnCache)) && !some(node, ({ shadow }) => shadow));

function outlineOf(node, matrix, outline = newLayer()) {
  if (!node.children) {
    const erases = node.operation === 'destination-out';
    const box = layerOfBox(
      { ...node, colourAt: null, fill: erases ? node.fill : [0, 0, 0, 1] },
      matrix,
    );
    composite(outline, box, erases ? node.opacity : 1, erases ? node.operation : undefined);
    return outline;
  }
  const own = node.clip ? newLayer() : outline;
  for (const child of node.children) outlineOf(child, placed(matrix, child), own);
  if (node.clip) composite(outline, clip(own, node, matrix), 1);
  return outline;
}

/** `page` is the part of the canvas that its clip path leaves. Gives premultiplied levels, as `referenceBlur` does. */
export function renderPlainly({ objects, colour, viewport, page = [0, 0, WIDTH, HEIGHT] }) {
  const [left, top, right, bottom] = page;
  const glasses = new Map();

  function background(hasColour) {
    const everywhere = {
      width: 1e4,
      height: 1e4,
      fill: hasColour && colour ? colour : [0, 0, 0, 0],
    };
    return layerOfBox(everywhere, [1, 0, 0, 1, 0, 0]);
  }

  /** All that comes before the pane. The groups around it neither fade nor clip that. */
  function drawBefore(pane, target, nodes, outer, isOnCache) {
    for (const node of nodes) {
      if (node === pane) break;
      if (!some(node, (each) => each === pane)) {
        draw(target, node, outer, { isOnCache });
        continue;
      }
      const matrix = placed(outer, node);
      const isOwn = isolates(node, isOnCache);
      drawGlass(target, node, matrix, {});
      const layer =
        isOwn && (node.operation || some(node, (each) => each.operation)) ? newLayer() : target;
      drawBefore(pane, layer, node.children, matrix, isOnCache || isOwn);
      if (layer !== target)
        composite(
          target,
          layer.map((value, at) => (at % N === 4 ? layer[at - 1] : value)),
          1,
          node.operation,
        );
      break;
    }
    return target;
  }

  function backdropOf(pane, sigma) {
    const [picture, alone] = [true, false].map((hasColour) =>
      drawBefore(pane, background(hasColour), objects, viewport),
    );
    const alphaAt = (index) => Math.round(255 * alone[index + 3]);
    /** Continues one line, of which `indexOf` gives the pixels. Those from 0 to `length` are on the page. */
    function continueLine(indexOf, length, from, to) {
      const depth = Math.min(length, Math.ceil(2.5 * sigma) + 1);
      const [before, after] = [0, length - depth].map((start) => {
        const band = Array.from({ length: depth }, (_, n) => alphaAt(indexOf(start + n)));
        const filled = band.reduce((sum, alpha) => sum + alpha) / (depth * Math.max(...band));
        const t = Math.max(0, 2 * filled - 1) || 0;
        return t * t * (3 - 2 * t);
      });
      for (let n = from; n < to; n++) {
        const at = indexOf(n);
        const source = indexOf(extend('mirror', n, length));
        if (alphaAt(at) >= alphaAt(source)) continue;
        for (const layer of [picture, alone])
          for (let c = 0; c < N; c++)
            layer[at + c] += (n < 0 ? before : after) * (layer[source + c] - layer[at + c]);
      }
    }
    const indexAt = (x, y) => ((y + MARGIN) * W + x + MARGIN) * N;
    for (let y = top; y < bottom; y++)
      continueLine(
        (n) => indexAt(left + n, y),
        right - left,
        -MARGIN - left,
        WIDTH + MARGIN - left,
      );
    for (let x = -MARGIN; x < WIDTH + MARGIN; x++)
      continueLine((n) => indexAt(x, top + n), bottom - top, -MARGIN - top, HEIGHT + MARGIN - top);
    return picture;
  }

  /** Puts `picture` in the place of what `outline` hides, and fades that with the groups that have no cache. */
  function replace(target, outline, picture, opacity, fades = []) {
    eachPixel((at) => {
      const share = opacity * outline[at + 4];
      for (let n = 0; n < N; n++) {
        let value = opacity * picture[at + n];
        for (const fade of fades)
          value = fade.opacity * value + (1 - fade.opacity) * share * fade.before[at + n];
        target[at + n] = (1 - share) * target[at + n] + value;
      }
    });
  }

  function drawGlass(target, node, matrix, { fades, asHole }, through = (layer) => layer) {
    if (!node.backdropRadius) return;
    const sigma = node.backdropRadius * scaleOf(matrix);
    if (!glasses.has(node)) glasses.set(node, blurred(backdropOf(node, sigma), sigma));
    const outline = through(outlineOf(node, matrix));
    const glass = glasses
      .get(node)
      .map((value, at) => outline[at - (at % N) + 4] * (at % N === 4 ? 1 : asHole ? 0 : value));
    replace(target, outline, glass, node.opacity, fades);
  }

  /** Under a group that blends, the glass goes on first. */
  function drawGlassIn(target, group, matrix, state, through) {
    const own = (layer) =>
      through(clip(layer, group, matrix).map((value) => value * group.opacity));
    for (const child of group.children.filter(({ children }) => children)) {
      drawGlass(target, child, placed(matrix, child), state, own);
      drawGlassIn(target, child, placed(matrix, child), state, own);
    }
  }

  function draw(target, node, outer, state) {
    const { isOnCache, fades = [] } = state;
    const matrix = placed(outer, node);
    const opacity = fades.reduce((product, fade) => product * fade.opacity, node.opacity);
    if (!node.children) return drawLayer(target, layerOfBox(node, matrix), node, matrix, opacity);
    drawGlass(target, node, matrix, state);
    if (!isolates(node, isOnCache)) {
      const own = node.opacity < 1 ? [{ before: target.slice(), opacity: node.opacity }] : [];
      for (const child of node.children)
        draw(target, child, matrix, { ...state, fades: [...fades, ...own] });
      return;
    }
    const holdsPane = some(node, (each) => each.backdropRadius);
    if (node.operation) drawGlassIn(target, node, matrix, state, (layer) => layer);
    let layer = newLayer();
    for (const child of node.children)
      draw(layer, child, matrix, { isOnCache: true, asHole: state.asHole || !!node.operation });
    if (node.blurRadius) layer = blurred(layer, node.blurRadius * scaleOf(matrix));
    clip(layer, node, matrix);
    if (!holdsPane || node.operation) return drawLayer(target, layer, node, matrix, opacity);
    drawShadow(target, layer, node, matrix, opacity);
    replace(target, layer, layer, node.opacity, fades);
  }

  const picture = background(true);
  for (const node of objects) draw(picture, node, viewport, {});
  return new Float64Array(WIDTH * HEIGHT * 4).map((_, at) => {
    const x = (at >> 2) % WIDTH;
    const y = Math.floor(at / 4 / WIDTH);
    if (x < left || x >= right || y < top || y >= bottom) return 0;
    return 255 * picture[((y + MARGIN) * W + x + MARGIN) * N + (at & 3)];
  });
}
