// The glass of a whole SVG. It is made before any markup is written, and where it is translucent,
// what lies behind it is masked out: SVG can only draw over things.
import { Group, iMatrix, type FabricObject, type TMat2D } from 'fabric';
import { ignore } from '../../workers/shared/async.js';
import { backdropOf } from '../fabric/backdrop.js';
import { drawAt } from '../fabric/canvases.js';
import { canvases } from '../fabric/drawing.js';
import { exporting } from '../fabric/exports.js';
import { rendering, type Frame } from '../fabric/frame.js';
import { invert, compose } from '../fabric/matrices.js';
import { applyClipPath } from '../fabric/outline.js';
import { Scratch } from '../fabric/scratch.js';
import { svgFrameAround, svgFrameOf } from '../fabric/svg.js';
import { branches, childrenOf, panesIn, participants } from '../fabric/tree.js';
import { withValues, wrapMethod } from '../fabric/wrap.js';
import { groupStateOf } from './group-state.js';
import type { Glass } from './pane.js';
import { imageAsSvg } from './svg.js';

/** A mask reaches this far in every direction, which is beyond any scene. */
const FAR = 1_000_000;
const EVERYWHERE = `x="${-FAR}" y="${-FAR}" width="${2 * FAR}" height="${2 * FAR}"`;

let lastMaskId = 0;

/** Opens an element that hides what lies under a pane, as far as `groups` let the pane show. */
function openMask(
  pane: FabricObject,
  glass: Glass,
  groups: FabricObject[],
  toLevel: TMat2D,
): string {
  const place = compose(pane.calcTransformMatrix(), glass.matrix);
  const hole = new Scratch().clear(glass.outline, iMatrix);
  hole.fillRect(0, 0, glass.outline.width, glass.outline.height);
  drawAt(hole, glass.outline, iMatrix, 'destination-in');
  for (const group of groups) {
    hole.setTransform(...compose(invert(place), group.calcTransformMatrix()));
    applyClipPath(hole, group);
  }
  const opacity = groups.reduce((product, group) => product * group.opacity, pane.opacity);
  const id = `GLASS_${++lastMaskId}`;
  const image = imageAsSvg(hole.canvas, compose(toLevel, place), opacity);
  return `<mask id="${id}" maskUnits="userSpaceOnUse" ${EVERYWHERE}><rect ${EVERYWHERE} fill="#fff"/>${image}</mask>\n<g mask="url(#${id})">\n`;
}

/** The markup that goes before an object's own. That under `undefined` goes before the whole scene. */
type Prefixes = Map<FabricObject | undefined, string>;

/** Makes the glass of all panes, or of those in `root`, and the masks over what lies behind them. */
function prepareGlass(frame: Frame, root?: Group): Prefixes {
  const prefixes: Prefixes = new Map();
  const prepend = (object: FabricObject | undefined, markup: string): unknown =>
    prefixes.set(object, markup + (prefixes.get(object) ?? ''));
  const inOrder = (object: FabricObject): FabricObject[] =>
    panesIn(object).length === 0 ? [] : [object, ...childrenOf(object).flatMap(inOrder)];
  for (const pane of (root?.getObjects() ?? frame.objects).flatMap(inOrder)) {
    const glass = participants.get(pane)?.readsBackdrop && groupStateOf(pane).wholeGlass();
    if (!glass || glass.opaque) continue;
    const levels = [];
    for (let level = backdropOf(frame, pane); level; level = level.inside) levels.push(level);
    // Objects are compared by their branches, because one of the two may be a proxy.
    const firstDepth =
      1 + levels.findIndex(({ next }) => root && branches.get(next) === branches.get(root));
    for (const [depth, { earlier, next }] of levels.entries()) {
      const holder = levels[depth - 1]?.next;
      if (depth < firstDepth || (holder && earlier.length === 0)) continue;
      const groups = levels.slice(depth, -1).map((level) => level.next);
      const toLevel = holder ? invert(holder.calcTransformMatrix()) : iMatrix;
      prepend(holder && earlier[0], openMask(pane, glass, groups, toLevel));
      prepend(next, '</g>\n');
    }
  }
  return prefixes;
}

/** Runs `write` while each of the objects puts its prefix before its own markup. */
function withPrefixes(prefixes: Prefixes, write: () => string): string {
  const wrapped = [...prefixes].map(([object, prefix]) => {
    if (!object) return ignore;
    return wrapMethod(
      object,
      'toSVG',
      (toSVG) => (reviver) => prefix + toSVG.call(object, reviver),
    );
  });
  try {
    return write();
  } finally {
    for (const unwrap of wrapped) unwrap();
  }
}

let isHooked = false;

export function hookSvg(): void {
  if (isHooked) return;
  isHooked = true;
  wrapMethod(canvases, 'toSVG', (toSVG, canvas) => (options, reviver) => {
    const frame = svgFrameOf(canvas, options);
    return inSvgFrame(frame, () => {
      // Beforehand, because Fabric moves selected objects while it writes them.
      const prefixes = withValues(canvas, { viewportTransform: frame.matrix }, () =>
        prepareGlass(frame),
      );
      // The background colour is the first thing that Fabric writes after the header.
      const unwrap = wrapMethod(canvas, '_setSVGBgOverlayColor', (write) => (markup, kind) => {
        if (kind === 'background') markup.push(prefixes.get(undefined) ?? '');
        write(markup, kind);
      });
      try {
        return withPrefixes(prefixes, () => toSVG(options, reviver));
      } finally {
        unwrap();
      }
    });
  });
  // A group's own SVG holds the panes in it, and nothing of the scene around it.
  wrapMethod(Group.prototype, 'toSVG', (toSVG, group) => (reviver) => {
    const isInSvg = rendering.frame && !rendering.frame.root;
    if (isInSvg || !branches.get(group)?.size) return toSVG.call(group, reviver);
    const frame = svgFrameAround(group);
    return inSvgFrame(frame, () => {
      const prefixes = prepareGlass(frame, group);
      return withPrefixes(prefixes, () => toSVG.call(group, reviver));
    });
  });
}

const inSvgFrame = (frame: Frame, write: () => string): string =>
  exporting(() => withValues(rendering, { frame, context: undefined, isReady: false }, write));
