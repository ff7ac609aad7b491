import type { ColorSpace, Edge } from './types.js';

/** A short description of any value, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value) return Object.prototype.toString.call(value);
  return String(value);
}

export const mustBe = (name: string, limit: string, value: unknown): string =>
  `${name} must be ${limit}, got ${describe(value)}`;

/** Turns a decimal text, such as a slider's `value`, into a number. Other values pass unchanged. */
export function fromDecimal(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromDecimal);
  return typeof value === 'string' && /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(value) ? +value : value;
}

export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  const Kind = typeof value === 'number' ? RangeError : TypeError;
  throw new Kind(mustBe(name, `a number from ${min} to ${max}`, value));
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  const number = checkNumber(name, value, min, max);
  if (Number.isInteger(number)) return number;
  throw new RangeError(mustBe(name, `a whole number from ${min} to ${max}`, value));
}

export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new TypeError(mustBe(name, `one of ${choices.map(describe).join(', ')}`, value));
}

export const checkFlag = (name: string, value: unknown = false): boolean =>
  checkChoice(name, value, [true, false]);

export const checkEdge = (value: unknown = 'clamp'): Edge =>
  checkChoice<Edge>('edge', value, ['clamp', 'mirror', 'wrap', 'transparent']);

export const checkColorSpace = (value: unknown = 'srgb'): ColorSpace =>
  checkChoice<ColorSpace>('colorSpace', value, ['srgb', 'display-p3']);

export function checkObject(name: string, value: unknown): Record<string, unknown> {
  if (typeof value === 'object' && value) return value as Record<string, unknown>;
  throw new TypeError(mustBe(name, 'an object', value));
}

export function checkArray(name: string, value: unknown, max: number): unknown[] {
  if (!Array.isArray(value)) throw new TypeError(mustBe(name, 'an array', value));
  if (value.length > max) throw new RangeError(mustBe(name, `at most ${max} long`, value));
  // Fills holes, which `map` would pass over unchecked.
  return Array.from(value as unknown[]);
}

export function checkPair(
  name: string,
  value: unknown,
  min: number,
  max: number,
): [number, number] {
  if (!Array.isArray(value) || value.length !== 2) {
    throw new TypeError(mustBe(name, 'a pair [x, y]', value));
  }
  return [
    checkNumber(`${name}[0]`, value[0], min, max),
    checkNumber(`${name}[1]`, value[1], min, max),
  ];
}
