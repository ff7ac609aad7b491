// What the browser cases compare with, from Node's side.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@playwright/test';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../src/testing/pictures.js';
import {
  BOUNDS,
  difference,
  largestError,
  premultiplied,
  referenceBlur,
} from '../src/testing/reference.js';
import { HASHED, hashedCase, sha256 } from './support/hashed.js';
import { decode } from './support/png.js';

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** Top, bottom, left and right of a part that must be the source, and of one that must be fully blurred. */
const ZONES = {
  mask: { sharp: [0, 10, 0, 151], blurred: [85, 115, 50, 80] },
  focus: { sharp: [137, 143, 0, 151], blurred: [0, 10, 0, 151] },
};

for (const name of Object.keys(HASHED)) {
  test(`the checked-in hash of "${name}" is of a true Gaussian`, async () => {
    const { source, options } = hashedCase(name);
    const result = blur(source, options);
    expect(await sha256(result)).toBe(
      JSON.parse(readFileSync(fixture('precise-hashes.json')))[name],
    );
    const errorIn = (exact, [top, bottom, left, right] = [0, 300, 0, 151]) => {
      const within = (_, at) =>
        at >= 604 * top && at < 604 * bottom && at % 604 >= 4 * left && at % 604 < 4 * right;
      return largestError({ data: result.data.filter(within) }, exact.filter(within));
    };
    expect(errorIn(referenceBlur(source, options), ZONES[name]?.blurred)).toBeLessThan(
      BOUNDS[options.linearLight ? 'linearLight' : 'precise'],
    );
    if (name in ZONES) expect(errorIn(premultiplied(source), ZONES[name].sharp)).toBe(0);
  });
}

test('fast-in-node.png is what Node gives', async () => {
  expect(
    difference(blur(busy(96, 140), { radius: 5 }), await decode(fixture('fast-in-node.png'))).max,
  ).toBeLessThanOrEqual(1);
});

for (const [fabric, scene] of ['fabric', 'fabric6'].flatMap((name) => [
  [name, 'scene-1'],
  [name, 'scene-2'],
])) {
  test(`${fabric}/node renders ${scene} to the pixels that the browsers give`, async () => {
    const render = () =>
      execFileSync(process.execPath, [
        fileURLToPath(new URL('support/render-in-node.js', import.meta.url)),
        fabric,
        fixture(`${scene}.json`),
      ]);
    const hasCanvas = await import('canvas').then(Boolean, () => false);
    test.skip(
      !hasCanvas && !process.env.REQUIRE_NODE_CANVAS,
      "Fabric's optional canvas package is not built",
    );
    expect(
      difference(await decode(render()), await decode(fixture(`${scene}.png`))).max,
    ).toBeLessThanOrEqual(1);
  });
}
