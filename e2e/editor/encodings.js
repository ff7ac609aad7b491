// The encodings of an SVG's text, for any browser. `user` has `open` and `export`, as `Editor` does.
import { expect } from '@playwright/test';
import { sameBytes } from '../../src/testing/reference.js';

export const saying = (text, encoding) =>
  `${encoding ? `<?xml version="1.0" encoding="${encoding}"?>` : ''}<svg xmlns="http://www.w3.org/2000/svg" width="60" height="30"><text y="20" font-size="20">${text}</text></svg>`;

export async function readsStatedEncodings(user) {
  let count = 0;
  async function pixelsOf(bytes) {
    await user.open(bytes, `${count++}.svg`);
    return user.export();
  }
  const right = await pixelsOf(Buffer.from(saying('й')));
  expect(sameBytes(right, await pixelsOf(Buffer.from(saying('é'))))).toBe(false);
  for (const bytes of [
    Buffer.from(saying('\xe9', 'windows-1251'), 'latin1'),
    Buffer.from(`\ufeff${saying('й', 'windows-1251')}`),
    Buffer.from(`\ufeff${saying('й', 'UTF-16')}`, 'utf16le'),
    Buffer.from(`\ufeff${saying('й')}`, 'utf16le').swap16(),
  ])
    expect(sameBytes(await pixelsOf(bytes), right), `file ${count}`).toBe(true);
}
