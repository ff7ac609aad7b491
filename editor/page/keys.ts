const SIGNS: Record<string, string> = {
  BracketLeft: '[',
  BracketRight: ']',
  Digit0: '0',
  Digit1: '1',
};

/** A letter or digit of another script than Latin, or a key that an input method has taken. */
const NOT_LATIN = /^((?!\p{Script=Latin})[\p{L}\p{M}]|(?!\d)\p{Nd}|Process$)/u;

/**
 * A key's name for a shortcut, in lower case. That is what the key types, as on AZERTY and Dvorak.
 * A layout without Latin letters goes by the key's place, where its keyboards print the Latin one.
 */
export function keyOf({ key, code }: Pick<KeyboardEvent, 'key' | 'code'>): string {
  if (NOT_LATIN.test(key)) return SIGNS[code] ?? code.replace(/^Key/, '').toLowerCase();
  // AZERTY has its digits under Shift.
  if (/^[à&]$/.test(key) && code in SIGNS && code.startsWith('Digit')) return SIGNS[code];
  return key.toLowerCase();
}
