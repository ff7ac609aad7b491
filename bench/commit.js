import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Builds the package as it was at a commit, once. Returns its hash, and the path of its `dist`. */
export function buildCommit(name) {
  const hash = String(execFileSync('git', ['rev-parse', '--short', `${name}^{commit}`])).trim();
  const folder = `generated/commits/${hash}`;
  if (!existsSync(`${folder}/dist/node.js`)) {
    mkdirSync(folder, { recursive: true });
    execSync(`git archive ${hash} | tar -x -C ${folder}`);
    const modules = join(folder, 'node_modules');
    if (!existsSync(modules)) symlinkSync(resolve('node_modules'), modules, 'junction');
    execSync('node scripts/build-kernel.js && node scripts/build-package.js', { cwd: folder });
  }
  return { commit: hash, dist: `${folder}/dist` };
}
