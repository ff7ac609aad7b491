// The model tests at length. `MODEL_SEEDS` says how many sequences to run on each Fabric.
import { test } from './support/fixtures.js';

const SEEDS = Number(process.env.MODEL_SEEDS ?? 0);

for (const file of SEEDS ? ['image/model.js', 'group/model.js'] : []) {
  const fabrics = ['fabric7', 'fabric6', ...(file.startsWith('image') ? ['fabric5'] : [])];
  for (const [index, fabric] of fabrics.entries()) {
    test(
      `${SEEDS} more sequences of ${file} on ${fabric}`,
      { tag: '@long' },
      async ({ page, origin }) => {
        test.setTimeout(0);
        await page.goto(`${origin}/${fabric}/page?script=e2e/cases/${file}`);
        await page.evaluate(
          async ([path, ...range]) => (await import(path)).runSeeds(...range),
          [`/${fabric}/e2e/cases/${file}`, 100 + index * SEEDS, SEEDS],
        );
      },
    );
  }
}
