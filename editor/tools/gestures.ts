// Hands pointer and keys to the chosen tool, or to the viewport. Each gesture is one step of undo.
import { Point } from 'fabric';
import { byId, isTyping } from '../dom.js';
import type { ToolName } from '../store.js';
import type { Stage, Tool } from './tool.js';

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const TURNS: Record<string, number> = { '[': -5, ']': 5 };
/** In screen pixels, so that zooming in makes the keys finer. */
const NUDGE = 8;
const PAN = 48;
const WHEEL_PIXELS_TO_DOUBLE = 350;
const LINE_PIXELS = 16;

export function connectGestures(
  { canvas, store, viewport }: Stage,
  tools: Record<ToolName, Tool>,
): void {
  const stage = byId('stage');
  const tool = (): Tool => tools[store.tool];
  const pointers = new Map<number, Point>();
  let drag: ((to: Point) => void) | 'pan' | undefined;
  let spaceHeld = false;
  let lastPoint = new Point();

  function pointOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = stage.getBoundingClientRect();
    return new Point(clientX - left, clientY - top);
  }

  function showCursor(): void {
    const own = tool().cursorAt?.(viewport.toScene(lastPoint)) ?? (tool().press && 'crosshair');
    canvas.skipTargetFind = spaceHeld;
    canvas.defaultCursor = (!spaceHeld && own) || 'grab';
  }

  function finish(): void {
    tool().end?.(true);
    store.commit();
  }

  stage.addEventListener('pointerdown', (event) => {
    stage.focus({ preventScroll: true });
    if (event.isPrimary) pointers.clear();
    pointers.set(event.pointerId, pointOf(event));
    if (pointers.size > 1) {
      // A second finger: the first one was the start of a pinch.
      tool().end?.(false);
      store.revert();
      if (canvas._currentTransform) canvas.endCurrentTransform(event);
      drag = 'pan';
    } else if (event.button === 1 || spaceHeld) {
      drag = 'pan';
    } else if (event.button === 0 && !canvas.findTarget(event).target) {
      drag = tool().press?.(viewport.toScene(pointOf(event))) ?? 'pan';
    }
  });

  addEventListener('pointermove', (event) => {
    const [from, to] = [pointers.get(event.pointerId), pointOf(event)];
    lastPoint = to;
    showCursor();
    tool().hover?.(
      stage.contains(event.target as Node) && drag !== 'pan' ? viewport.toScene(to) : undefined,
    );
    if (!from) return;
    pointers.set(event.pointerId, to);
    if (drag !== 'pan') return drag?.(viewport.toScene(to));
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
      drag = undefined;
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
    if (event.altKey && event.key in ARROWS) return;
    if (!(event.key in ARROWS || event.key in TURNS)) return;
    event.preventDefault();
    const direction = new Point(...(ARROWS[event.key] ?? [0, 0]));
    const nudge = {
      step: direction.scalarMultiply(NUDGE / viewport.zoom),
      turn: TURNS[event.key] ?? 0,
      shift: event.shiftKey,
    };
    const pans = (event.ctrlKey || event.metaKey) && event.key in ARROWS;
    if (pans || !tool().nudge?.(nudge)) viewport.pan(direction.scalarMultiply(-PAN));
  });
  stage.addEventListener('keyup', (event) => pointers.size === 0 && !event.shiftKey && finish());
  stage.addEventListener('blur', () => {
    if (pointers.size > 0) return;
    finish();
    tool().hover?.(undefined);
  });

  for (const type of ['keydown', 'keyup', 'blur'] as const) {
    addEventListener(type, (event) => {
      if (event instanceof KeyboardEvent && (event.key !== ' ' || isTyping(event))) return;
      spaceHeld = type === 'keydown';
      showCursor();
    });
  }
  store.watch(showCursor);
}
