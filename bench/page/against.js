// This checkout beside the build of another commit, on 12 MP.
import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { canvasOf } from '../../e2e/support/pixels.js';
import { difference } from '../../src/testing/reference.js';
import { interleave, pictureOf, timed } from '../method.js';
import { flushImage } from './contenders.js';

/** Rows of times: the other commit's `blur`, this one's, and this one's `applyFiltersAsync`. */
export async function byRadius({ dist, radii, rounds, alpha }) {
  const other = await import(`../../${dist}/core.js`);
  const source = pictureOf(12, alpha);
  const [theirs, ours] = [0, 1].map(() => ({ ...source, data: source.data.slice() }));
  const image = new FabricImage(canvasOf(source));
  const pool = new BlurPool({ size: 2 });
  const rows = [];
  for (const base of [2, 20, ...radii]) {
    const radiusAt = (round) =>
      [base, base]
        .flat()
        .slice(0, 2)
        .map((each) => Math.min(2000 - round / 1000, each + round / 1000));
    const trial = (run, target) => (round) => {
      target.data.set(source.data);
      return timed(() => run(target, { radius: radiusAt(round), target }));
    };
    const apply = (round) =>
      timed(async () => {
        image.filters = [new GaussianBlur({ radius: radiusAt(round) })];
        await applyFiltersAsync(image, { pool, sourceVersion: 1 });
        flushImage(image);
      });
    const trials = { theirs: trial(other.blur, theirs), blur: trial(blur, ours), apply };
    rows.push({
      radius: base,
      ...(await interleave(trials, rounds)),
      gap: difference(theirs, ours).max,
    });
  }
  // The first two only warm the code up.
  return rows.slice(2);
}
