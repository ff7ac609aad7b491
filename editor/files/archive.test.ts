import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { inParts, uniqueNames } from './archive.js';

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

test.each([
  [1, ['a', 'b', 'c', 'd', 'e']],
  [6, ['ab', 'cd', 'e']],
  [15, ['abcde']],
])(
  'in parts of %i bytes, each file is in one ZIP, and the last is marked',
  async (bytes, expected) => {
    async function* members() {
      for (const name of 'abcde') yield { name, input: new Blob([name.repeat(3)]) };
    }
    const parts = [];
    for await (const { zip, isLast } of inParts(members(), bytes))
      parts.push([
        Object.keys(unzipSync(new Uint8Array(await zip.arrayBuffer()))).join(''),
        isLast,
      ]);
    expect(parts).toEqual(expected.map((names) => [names, names.endsWith('e')]));
  },
);
