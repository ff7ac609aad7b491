import { readdirSync } from 'node:fs';
import { cases } from './cases.js';

const WITHOUT_FABRIC = ['core.js', 'pool.js', 'pool-faults.js'];

/** Every case, with its file and the versions of Fabric that concern it. */
export const allCases = [];
for (const file of readdirSync(new URL('../cases', import.meta.url))) {
  await import(`../cases/${file}`);
  const fabrics = WITHOUT_FABRIC.includes(file) ? ['fabric7'] : ['fabric7', 'fabric6'];
  const added = [...cases.values()].slice(allCases.length);
  allCases.push(...added.map((each) => ({ ...each, file, fabrics })));
}

export function caseUrl({ file, name, csp = '' }, fabric, origin, other) {
  const query = new URLSearchParams({ script: 'e2e/support/case-page.js', file, name, csp, other });
  return `${origin}/${fabric}/page?${query}`;
}
