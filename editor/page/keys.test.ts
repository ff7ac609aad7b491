import { expect, test } from 'vitest';
import { keyOf } from './keys.js';

test.each([
  ['QWERTY', 'Z', 'KeyZ', 'z'],
  ['AZERTY', 'z', 'KeyW', 'z'],
  ['AZERTY', 'w', 'KeyZ', 'w'],
  ['AZERTY', '&', 'Digit1', '1'],
  ['Dvorak', 'c', 'KeyI', 'c'],
  ['Dvorak', ';', 'KeyZ', ';'],
  ['Turkish F', 'ğ', 'KeyE', 'ğ'],
  ['Russian', 'я', 'KeyZ', 'z'],
  ['Russian', 'х', 'BracketLeft', '['],
  ['Greek', 'ψ', 'KeyC', 'c'],
  ['Hebrew', 'ק', 'KeyE', 'e'],
  ['Persian', '۰', 'Digit0', '0'],
  ['Hindi', 'े', 'KeyS', 's'],
  ['an input method', 'Process', 'KeyZ', 'z'],
])('on %s, %s at %s is %s', (_, key, code, name) => {
  expect(keyOf({ key, code })).toBe(name);
});
