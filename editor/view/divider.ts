import { clamp } from '../model/geometry.js';
import { define } from '../page/commands.js';
import { byId } from '../page/dom.js';

const DIVIDER_STEPS: Record<string, number> = {
  ArrowLeft: -2,
  ArrowDown: -2,
  ArrowRight: 2,
  ArrowUp: 2,
  Home: -100,
  End: 100,
};

/**
 * The before and after split. Calls back with its place as a share of the view, or nothing when it
 * is off.
 */
export function connectDivider(onChange: (share: number | undefined) => void): void {
  const divider = byId('divider');
  let percent = 50;

  function move(to: number): void {
    percent = clamp(to, 0, 100);
    divider.style.left = `${percent}%`;
    divider.ariaValueNow = String(Math.round(percent));
    onChange(divider.hidden ? undefined : percent / 100);
  }

  define('compare', () => {
    divider.hidden = !divider.hidden;
    byId('compare').ariaPressed = String(!divider.hidden);
    move(percent);
  });
  divider.addEventListener('pointerdown', ({ pointerId }) => divider.setPointerCapture(pointerId));
  divider.addEventListener('pointermove', ({ pointerId, clientX }) => {
    const { left, width } = byId('stage').getBoundingClientRect();
    if (divider.hasPointerCapture(pointerId)) move((100 * (clientX - left)) / width);
  });
  divider.addEventListener('keydown', (event) => {
    if (!(event.key in DIVIDER_STEPS)) return;
    event.preventDefault();
    move(percent + DIVIDER_STEPS[event.key]);
  });
}
