import { assert } from 'chai';
import { blur } from 'fabric-gaussian-blur/core';
import { BlurPool } from 'fabric-gaussian-blur/workers';
import { busy, crop, disc, flat } from '../../../src/testing/pictures.js';
import { EDGES, QUALITIES, sameBytes } from '../../../src/testing/reference.js';
import { testWith, WITHOUT_FABRIC } from '../../support/cases.js';
import { HASHED, hashedCase, sha256 } from '../../support/hashed.js';
import { assertClose, assertGaussian, assertSame, loadImg, read } from '../../support/pixels.js';

const test = testWith(WITHOUT_FABRIC);

const fixture = (name) => new URL(`../../fixtures/${name}`, import.meta.url).href;

for (const quality of QUALITIES) {
  test(`${quality} matches direct convolution at every edge, across tile borders`, () => {
    for (const [index, edge] of EDGES.entries()) {
      for (const radius of [0.1, 2.5, [40, 7], 2000]) {
        const source = busy(37, 270, { alpha: index % 2 === 1, seed: index });
        assertGaussian(blur(source, { radius, edge, quality }), source, { radius, edge, quality });
      }
    }
  });
}

test('linear light matches direct convolution', () => {
  const source = busy(60, 140, { alpha: true });
  const options = { radius: 5, linearLight: true };
  assertGaussian(blur(source, options), source, options);
});

test('there is no seam: moving the picture across the tile grid moves the result', () => {
  const source = busy(40, 600);
  const options = { radius: 6, quality: 'precise' };
  const moved = blur(crop(source, 0, 37, 40, 563), options);
  assertClose(crop(blur(source, options), 0, 87, 40, 500), crop(moved, 0, 50, 40, 500));
});

test('a disc on transparency gets no fringe', () => {
  for (const shade of [0, 255]) {
    const other = 255 - shade;
    const { data } = blur(disc(96, [shade, shade, shade, 255], [other, other, other, 0]), {
      radius: 8,
    });
    const colours = new Set(data.filter((_, at) => at % 4 < 3 && data[at | 3] > 0));
    assert.deepEqual([...colours], [shade]);
  }
});

test('a flat colour is unchanged to the byte', () => {
  for (const [side, radius] of [
    [200, 50],
    [1, 1000],
    [64, 1000],
  ]) {
    const source = flat(side, side, [201, 13, 97, 255]);
    assertSame(blur(source, { radius }), source);
  }
});

test('radius 0.3, 0.5 and 1.5 give three different, correct results', () => {
  const source = busy(50, 50);
  const [a, b, c] = [0.3, 0.5, 1.5].map((radius) => {
    const result = blur(source, { radius });
    assertGaussian(result, source, { radius });
    return result;
  });
  assert.isFalse(sameBytes(source, a) || sameBytes(a, b) || sameBytes(b, c));
});

test('precise gives the checked-in bytes, on this thread and in pools of any size', async () => {
  const hashes = await (await fetch(fixture('precise-hashes.json'))).json();
  const pools = [1, 2, 5].map((size) => new BlurPool({ size }));
  for (const name of Object.keys(HASHED)) {
    const { source, options } = hashedCase(name);
    assert.equal(await sha256(blur(source, options)), hashes[name], name);
    for (const pool of pools)
      assert.equal(await sha256(await pool.blur(source, options)), hashes[name], name);
  }
  for (const pool of pools) assert.include(pool.status, { thread: 'workers', kernel: 'simd' });
});

test('fast is within 1 level of what Node gave', async () => {
  const fromNode = read(await loadImg(fixture('fast-in-node.png')));
  assertClose(blur(busy(96, 140), { radius: 5 }), fromNode);
});
