import { expect, test } from 'vitest';
import { uniqueNames } from './archive.js';

test('a name in the archive makes no path, and is unique on any file system', () => {
  const names = [
    '../../a.png',
    'C:\\b\\a.png',
    'Café.png',
    'cafe\u0301.PNG',
    'Café (2).png',
    '.a\n.png',
  ];
  expect(names.map(uniqueNames())).toEqual([
    '__.._a.png',
    'C__b_a.png',
    'Café.png',
    'café (2).PNG',
    'Café (2) (2).png',
    '_a_.png',
  ]);
  expect(Buffer.byteLength(uniqueNames()(`${'写'.repeat(200)}.png`))).toBeLessThan(255);
});
