import { readdirSync } from 'node:fs';
import { cases } from './cases.js';

/** Every case, with its file. */
export const allCases = [];
const paths = readdirSync(new URL('../cases', import.meta.url), { recursive: true });
for (const file of paths
  .filter((path) => path.endsWith('.js'))
  .map((path) => path.replace('\\', '/'))) {
  await import(`../cases/${file}`);
  const added = [...cases.values()].slice(allCases.length);
  allCases.push(...added.map((each) => ({ ...each, file })));
}

export function caseUrl({ file, name, csp = '' }, fabric, origin, other) {
  const query = new URLSearchParams({ script: 'e2e/support/case-page.js', file, name, csp, other });
  return `${origin}/${fabric}/page?${query}`;
}

/** The longest case waits for a dozen silent workers in WebKit. */
const LIMITS_MS = { load: 20_000, run: 190_000, ask: 5000 };

function within(step, work, explain) {
  let timer;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, LIMITS_MS[step])));
  return Promise.race([work, late.then(explain)]).finally(() => clearTimeout(timer));
}

/** WebKit's driver may report a page as loaded before its module has run. */
async function outcome() {
  while (!window.outcome) await new Promise((resolve) => setTimeout(resolve, 10));
  return window.outcome;
}

/** Gives 'passed', the case's error, or the step that stalled. `tab` has `goto` and `evaluate`. */
export async function runCase(tab, url) {
  const loaded = tab.goto(url).then(() => true);
  if (!(await within('load', loaded, () => false))) return 'Stalled while loading the page';
  return within('run', tab.evaluate(outcome), async () => {
    const asked = tab.evaluate(() => window.progress?.() ?? 'before its module ran');
    return `Stalled ${await within('ask', asked, () => 'in the case, and the page does not answer')}`;
  });
}
