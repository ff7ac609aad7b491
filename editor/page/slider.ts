/** A finger that has moved this many pixels has shown which way it goes. */
const SLOP = 8;

/**
 * Keeps a slider still under a finger that scrolls the panel. A browser moves it at the first touch,
 * so that is taken back, and counts only once the finger moves sideways or is lifted on the spot.
 */
export function ignoreScrolling(slider: HTMLInputElement): void {
  let touch: { x: number; y: number; before: string; wanted: string; scrolls: boolean } | undefined;

  function accept(...types: string[]): void {
    if (!touch || touch.scrolls) return;
    slider.value = touch.wanted;
    touch = undefined;
    for (const type of types) slider.dispatchEvent(new Event(type));
  }

  function holdBack(event: Event): void {
    if (!touch) return;
    event.stopImmediatePropagation();
    if (event.type === 'input') touch.wanted = slider.value;
    slider.value = touch.before;
  }

  slider.addEventListener('pointerdown', ({ pointerType, clientX: x, clientY: y }) => {
    const { value } = slider;
    const held = { x, y, before: value, wanted: value, scrolls: false };
    touch = pointerType === 'mouse' ? undefined : held;
  });
  slider.addEventListener('pointermove', ({ clientX, clientY }) => {
    if (!touch) return;
    const across = Math.abs(clientX - touch.x);
    const down = Math.abs(clientY - touch.y);
    if (down > Math.max(SLOP, across)) touch.scrolls = true;
    else if (across > SLOP) accept('input');
  });
  slider.addEventListener('pointercancel', () => touch && (touch.scrolls = true));
  slider.addEventListener('pointerup', () => {
    if (touch?.wanted !== touch?.before) accept('input', 'change');
  });
  // The browser goes on telling the slider of the finger while the panel scrolls.
  slider.addEventListener('touchend', () => setTimeout(() => (touch = undefined)));
  slider.addEventListener('keydown', () => (touch = undefined));
  for (const type of ['input', 'change'])
    slider.addEventListener(type, holdBack, { capture: true });
}
