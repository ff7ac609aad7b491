// Hands pointer and keys to the chosen tool, or to the viewport. Each gesture is one step of undo.
import { Point } from 'fabric';
import { removeTarget } from '../model/edits.js';
import { deselect, selectAt } from '../model/selection.js';
import type { ToolName } from '../model/state.js';
import { commit, revert } from '../model/steps.js';
import { byId, isTyping } from '../page/dom.js';
import { keyOf } from '../page/keys.js';
import type { Stage } from '../view/stage.js';
import type { Tool } from './tool.js';

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const TURNS: Record<string, number> = { '[': -5, ']': 5 };
/** The step of an arrow key. It is in screen pixels, so that zooming in makes the keys finer. */
const NUDGE = 8;
const PAN = 48;
const WHEEL_PIXELS_TO_DOUBLE = 350;
const LINE_PIXELS = 16;
/** A shorter drag, in screen pixels, is a click. A finger slides further in a tap than a mouse does. */
const MIN_DRAG = { mouse: 4, finger: 10 };
const DOUBLE_CLICK = { ms: 500, pixels: 16 };

/** A press that is neither a drag nor a click yet. */
interface Press {
  at: Point;
  isByMouse: boolean;
  /** Fabric takes a drag on the selected box or its handles, and a button takes a click. */
  on: 'picture' | 'handles' | 'button';
}

/** Returns a function that ends the gesture in progress, as lifting the pointer would. */
export function connectGestures(
  { canvas, store, viewport }: Stage,
  tools: Record<ToolName, Tool>,
): () => void {
  const stage = byId('stage');
  const tool = (): Tool => tools[store.tool];
  const pointers = new Map<number, Point>();
  let press: Press | undefined;
  let drag: ((to: Point) => void) | 'pan' | undefined;
  let lastElsewhere: PointerEvent | undefined;
  let spaceHeld = false;
  let isNudging = false;
  let lastPoint = new Point();
  let lastPicture = store.work.picture;

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = stage.getBoundingClientRect();
    return new Point(clientX - left, clientY - top);
  }

  function showCursor(): void {
    const own = tool().cursorAt?.(viewport.toScene(lastPoint)) ?? (tool().drag && 'crosshair');
    canvas.skipTargetFind = spaceHeld;
    canvas.defaultCursor = (!spaceHeld && own) || 'grab';
  }

  function finish(): void {
    isNudging = false;
    tool().end?.(true);
    store.apply(commit);
  }

  function cancel(): void {
    press = drag = undefined;
    // Every tool is told, because another picture may have another tool.
    for (const each of new Set(Object.values(tools))) each.end?.(false);
    if (canvas._currentTransform) canvas.endCurrentTransform();
    store.apply(revert);
  }

  function click(point: Point): void {
    const current = tool();
    if (current.click) current.click(point);
    else store.apply(selectAt, point);
  }

  function follow(to: Point): void {
    if (press && press.at.distanceFrom(to) >= MIN_DRAG[press.isByMouse ? 'mouse' : 'finger']) {
      if (press.on !== 'handles') drag = tool().drag?.(viewport.toScene(press.at)) ?? 'pan';
      if (drag === 'pan') viewport.pan(to.subtract(press.at));
      press = undefined;
    }
    if (drag !== 'pan') drag?.(viewport.toScene(to));
  }

  function begin(event: PointerEvent, on: Press['on']): void {
    stage.focus({ preventScroll: true });
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, pointOf(event));
    // With a second finger, the first one was the start of a pinch.
    if (pointers.size > 1) cancel();
    else finish();
    if (pointers.size > 1 || event.button === 1 || spaceHeld) drag = 'pan';
    else if (event.button === 0)
      press = { at: pointOf(event), on, isByMouse: event.pointerType === 'mouse' };
  }

  /** The second half of a double click belongs to the button that took the first, and has gone. */
  const repeats = (event: PointerEvent, first?: PointerEvent): boolean =>
    !!first &&
    event.timeStamp - first.timeStamp < DOUBLE_CLICK.ms &&
    pointOf(event).distanceFrom(pointOf(first)) < DOUBLE_CLICK.pixels;

  addEventListener('pointerdown', (event) => {
    if (!stage.contains(event.target as Node)) lastElsewhere = event;
    else if (canvas.findTarget(event).target) begin(event, 'handles');
    else begin(event, repeats(event, lastElsewhere) ? 'button' : 'picture');
  });

  addEventListener('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    const to = pointOf(event);
    lastPoint = to;
    showCursor();
    tool().hover?.(
      stage.contains(event.target as Node) && drag !== 'pan' ? viewport.toScene(to) : undefined,
    );
    if (!from) return;
    pointers.set(event.pointerId, to);
    if (drag !== 'pan') return follow(to);
    viewport.pan(to.subtract(from).scalarDivide(pointers.size));
    const other = [...pointers.values()].find((point) => point !== to);
    if (other)
      viewport.zoomBy(
        to.distanceFrom(other) / Math.max(1, from.distanceFrom(other)),
        to.midPointFrom(other),
      );
  });

  for (const type of ['pointerup', 'pointercancel'] as const) {
    addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId) || pointers.size > 0) return;
      if (type === 'pointerup') {
        follow(pointOf(event));
        // A mouse may move the handles by less than a drag. A finger that did so has only tapped.
        if (press && !press.isByMouse) store.apply(revert);
        if (press && press.on !== 'button' && store.isCommitted) click(viewport.toScene(press.at));
      }
      press = drag = undefined;
      finish();
      if (event.pointerType === 'touch') tool().hover?.(undefined);
    });
  }

  stage.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      // A pinch on a touchpad comes as small steps with Ctrl.
      const pixels = event.deltaY * (event.deltaMode ? LINE_PIXELS : 1) * (event.ctrlKey ? 4 : 1);
      viewport.zoomBy(2 ** (-pixels / WHEEL_PIXELS_TO_DOUBLE), pointOf(event));
    },
    { passive: false },
  );

  stage.addEventListener('keydown', (event) => {
    // In mid-drag, keys would change what the pointer is changing.
    if (pointers.size > 0) return;
    const key = keyOf(event);
    if (event.altKey && event.key in ARROWS) return;
    if (!(event.key in ARROWS || key in TURNS)) return;
    event.preventDefault();
    const direction = new Point(...(ARROWS[event.key] ?? [0, 0]));
    const nudge = {
      step: direction.scalarMultiply(NUDGE / viewport.zoom),
      turn: TURNS[key] ?? 0,
      shift: event.shiftKey,
    };
    const pans = (event.ctrlKey || event.metaKey) && event.key in ARROWS;
    isNudging = true;
    if (pans || !tool().nudge?.(nudge)) viewport.pan(direction.scalarMultiply(-PAN));
  });
  addEventListener('keydown', (event) => {
    if (isTyping(event) || document.querySelector('dialog[open]')) return;
    // In the strip, Delete could be taken to mean the picture.
    const deletes = ['Delete', 'Backspace'].includes(event.key) && pointers.size === 0;
    if (deletes && !byId('strip').contains(event.target as Node)) store.apply(removeTarget);
    if (event.key !== 'Escape') return;
    cancel();
    store.apply(deselect);
  });
  stage.addEventListener('keyup', (event) => pointers.size === 0 && !event.shiftKey && finish());
  stage.addEventListener('blur', () => {
    if (pointers.size > 0) return;
    // A slider takes the focus after its first change, which is not a step of its own.
    if (isNudging) finish();
    tool().hover?.(undefined);
  });

  for (const type of ['keydown', 'keyup', 'blur'] as const) {
    addEventListener(type, (event) => {
      if (event instanceof KeyboardEvent && (event.key !== ' ' || isTyping(event))) return;
      spaceHeld = type === 'keydown';
      showCursor();
    });
  }
  store.watch(() => {
    const isOtherPicture = store.work.picture !== lastPicture;
    lastPicture = store.work.picture;
    // A drag must not go on in a picture that it was not aimed at.
    if (isOtherPicture) cancel();
    showCursor();
  });
  return () => {
    press = drag = undefined;
    finish();
  };
}
