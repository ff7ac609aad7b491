// Builds the package into dist/, unless nothing has changed since the last build.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STEPS = ['build-kernel', 'build-package', 'build-types'];
const SOURCES = ['src', 'workers', 'plugin', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.build.json'];
const STAMP = 'generated/build-hash';

/** Of the results too, so that a build that was changed or cut short is made again. */
function currentHash() {
  const folders = [...SOURCES, 'dist'].filter(existsSync);
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...SETTINGS.filter(existsSync), ...paths.sort()])
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== currentHash()) {
  for (const step of STEPS)
    execFileSync(process.execPath, [`scripts/${step}.js`], { stdio: 'inherit' });
  writeFileSync(STAMP, currentHash());
}
