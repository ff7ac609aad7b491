// The model test at length. `MODEL_SEEDS` says how many sequences to run on each Fabric.
import { test } from './support/fixtures.js';

const SEEDS = Number(process.env.MODEL_SEEDS ?? 0);

for (const [index, fabric] of (SEEDS ? ['fabric7', 'fabric6'] : []).entries()) {
  test(`${SEEDS} more sequences on ${fabric}`, async ({ page, origin }) => {
    test.setTimeout(0);
    await page.goto(`${origin}/${fabric}/page?script=e2e/cases/image/model.js`);
    await page.evaluate(
      async ([path, ...range]) => (await import(path)).runSeeds(...range),
      [`/${fabric}/e2e/cases/image/model.js`, 100 + index * SEEDS, SEEDS],
    );
  });
}
