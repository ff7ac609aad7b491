// How far the children of a `BlurGroup` paint past their boxes. All of that must be blurred or
// glazed.
import { Group, type FabricObject, type FabricText } from 'fabric';
import type { Size } from '../../src/rect.js';
import { blursContent, isNone, NO_REACH, overflowOfChildren } from './bounds.js';
import { participants } from './tree.js';

/** A shadow's `blur` is two σ, and three σ are as far as it shows. */
const SHADOW_REACH = 1.5;
/** Half the least side of a cache of Fabric's, within which a custom object is free to paint. */
const CUSTOM_REACH = 128;

/** Fabric's classes whose strokes have no tips that pass their boxes. */
const BLUNT = ['Rect', 'Circle', 'Ellipse', 'Image'];
const STOCK = [...BLUNT, 'Triangle', 'Line', 'Path', 'Polyline', 'Text', 'IText'];

/**
 * The type of the class whose `_render` draws the object, if that class has a type of its own.
 * Importing the classes to compare with would bring them all into a bundle of `fabric/es`.
 */
export function drawnTypeOf(object: FabricObject): string {
  let owner: object = object;
  while (!Object.hasOwn(owner, '_render')) owner = Object.getPrototypeOf(owner) as object;
  const hasType = Object.hasOwn(owner, 'constructor') && Object.hasOwn(owner.constructor, 'type');
  return hasType ? (owner.constructor as typeof FabricObject).type : '';
}

/**
 * Whether the application's own code draws the object, so that its properties do not tell what it
 * paints.
 */
export const isCustom = (object: FabricObject): boolean => !STOCK.includes(drawnTypeOf(object));

function strokeReachOf(object: FabricObject): number {
  if (!object.stroke) return 0;
  const { x, y } = object.strokeUniform ? object.getObjectScaling() : { x: 1, y: 1 };
  const half = object.strokeWidth / 2 / (Math.min(x, y) || 1);
  if (BLUNT.includes(drawnTypeOf(object))) return half;
  const mitre = object.strokeLineJoin === 'miter' ? object.strokeMiterLimit : 1;
  return half * Math.max(mitre, object.strokeLineCap === 'square' ? Math.SQRT2 : 1, 1);
}

/**
 * Letters may lean out of their box by half their size, which is what Fabric's own cache allows.
 */
function textReachOf(text: FabricText): number {
  const styles = Object.values(text.styles ?? {}).flatMap((line) => Object.values(line));
  const reaches = [text, ...styles].map(
    ({ fontSize = text.fontSize, deltaY = 0, strokeWidth = 0 }) =>
      fontSize / 2 + Math.abs(deltaY) + (strokeWidth * text.strokeMiterLimit) / 2,
  );
  return reaches.reduce((most, reach) => Math.max(most, reach));
}

function leafReachOf(leaf: FabricObject, knownOnly: boolean): number {
  const guess = !knownOnly && isCustom(leaf) ? Math.max(CUSTOM_REACH, leaf.width, leaf.height) : 0;
  return Math.max(
    guess,
    strokeReachOf(leaf),
    'fontSize' in leaf ? textReachOf(leaf as FabricText) : 0,
  );
}

/**
 * How far a group's children paint past its box, in its own units. Their shadows count only if they
 * lie in a blur.
 */
export function overhangOf(group: Group, inBlur: boolean, knownOnly: boolean): Size {
  return overflowOfChildren(group, group.getObjects(), (child) => {
    const isGroup = child instanceof Group;
    const inside = isGroup ? overhangOf(child, inBlur || blursContent(child), knownOnly) : NO_REACH;
    const reach = participants.get(child)?.reach ?? NO_REACH;
    const { blur = 0, offsetX = 0, offsetY = 0 } = (inBlur && child.shadow) || {};
    const shadow = SHADOW_REACH * blur + Math.hypot(offsetX, offsetY);
    const all = shadow + (isGroup ? 0 : leafReachOf(child, knownOnly));
    // What a clip path cuts off must not enlarge an export.
    const isCutOff =
      knownOnly && !!group.clipPath && shadow === 0 && isNone(inside) && isNone(reach);
    if (!child.visible || isCutOff) return undefined;
    return { width: inside.width + reach.width + all, height: inside.height + reach.height + all };
  });
}
