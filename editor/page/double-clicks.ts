/**
 * Drops the second click of a double click if it lands on another control than the first. The first
 * has then closed a dialog or deleted a row, and the second was not aimed at what lies there now.
 */
export function connectDoubleClicks(): void {
  let first: Element | null = null;
  function check(event: MouseEvent): void {
    // The click that a label passes on to its field is the label's.
    const target = event.target as Element;
    const control = target.closest('label') ?? target.closest('button, input, summary, a');
    if (event.detail === 1) first = control;
    if (event.detail < 2 || control === first) return;
    event.preventDefault();
    event.stopPropagation();
  }
  addEventListener('click', check, { capture: true });
}
