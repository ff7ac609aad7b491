import { readdirSync } from 'node:fs';
import { cases } from './cases.js';

const WITHOUT_FABRIC = ['core.js', 'pool.js', 'pool-faults.js'];

/** Every case, with the versions of Fabric that concern it. */
export async function listCases() {
  const list = [];
  for (const file of readdirSync(new URL('../cases', import.meta.url))) {
    await import(`../cases/${file}`);
    const fabrics = WITHOUT_FABRIC.includes(file) ? ['fabric7'] : ['fabric7', 'fabric6'];
    list.push(
      ...[...cases.values()].slice(list.length).map((each) => ({ ...each, file, fabrics })),
    );
  }
  return list;
}

export function caseUrl({ file, name, csp = '' }, fabric, origin, other) {
  const query = new URLSearchParams({ script: 'e2e/support/case-page.js', file, name, csp, other });
  return `${origin}/${fabric}/page?${query}`;
}
