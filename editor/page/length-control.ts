import { byId } from './dom.js';
import { dismiss, showProblem } from './notices.js';
import { ignoreScrolling } from './slider.js';

interface LengthOptions {
  min?: number;
  max: number;
  /** Below this length the slider is about linear, above it about logarithmic. */
  knee: number;
  /** `done` is false while a drag goes on. */
  onChange(length: number, done: boolean): void;
}

/** Reads a length with a decimal point or comma. Other text gives NaN. */
function parseLength(text: string): number {
  const match = /^(\d+[.,]?\d*|[.,]\d+)\s*(px)?$/.exec(text.trim());
  return match ? Number(match[1].replace(',', '.')) : NaN;
}

/** For each field that holds an invalid length, the function that tells of it and takes it back. */
const refusals = new Map<HTMLInputElement, (outcome: string) => void>();

/**
 * Whether a field holds an invalid length. That is then said and taken back, so that the work is not
 * written with another length than the user has typed without a word, and the next try goes through.
 */
export function refuseInvalidLength(outcome = ''): boolean {
  const invalid = [...refusals].filter(([field]) => field.ariaInvalid === 'true');
  for (const [, refuse] of invalid) refuse(outcome);
  return invalid.length > 0;
}

/** A slider with a number field, for a length in pixels. Returns a function that shows a length. */
export function lengthControl(id: string, options: LengthOptions): (length: number) => void {
  const { min = 0, max, knee } = options;
  const root = byId(id);
  const name = root.dataset.label ?? '';
  root.append(byId<HTMLTemplateElement>('length').content.cloneNode(true));
  const [field, slider] = root.querySelectorAll('input');
  Object.assign(root.children[0], { textContent: name, htmlFor: (slider.id = `${id}-slider`) });
  field.ariaLabel = `${name} in pixels`;
  const perStep = Math.log1p((max - min) / knee) / Number(slider.max);
  const sliderLength = (): number =>
    Number((min + knee * Math.expm1(slider.valueAsNumber * perStep)).toPrecision(3));
  const rounded = (): number => Math.round(100 * sliderLength()) / 100;
  let shown = NaN;
  const complain = (outcome = ''): void =>
    showProblem(
      `${name} must be a number from ${min} to ${max}, not “${field.value.slice(0, 20)}”. It stays at ${shown}. ${outcome}`.trim(),
    );

  ignoreScrolling(slider);
  slider.addEventListener('input', () => options.onChange(rounded(), false));
  slider.addEventListener('change', () => options.onChange(rounded(), true));
  field.addEventListener('change', () => {
    const length = parseLength(field.value);
    const valid = length >= min && length <= max;
    if (valid && field.ariaInvalid === 'true') dismiss();
    field.ariaInvalid = String(!valid);
    if (valid) options.onChange(length, true);
    else complain();
  });
  refusals.set(field, (outcome) => {
    complain(outcome);
    Object.assign(field, { value: String(shown), ariaInvalid: 'false' });
  });

  return (length) => {
    if (length === shown) return;
    shown = length;
    field.value = String(length);
    field.ariaInvalid = 'false';
    slider.ariaValueText = `${length} pixels`;
    if (rounded() !== length)
      slider.valueAsNumber = Math.log1p(Math.max(0, length - min) / knee) / perStep;
    slider.style.setProperty('--filled', `${(100 * slider.valueAsNumber) / Number(slider.max)}%`);
  };
}
