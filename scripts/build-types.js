// Rolls the types of each entry point into one file, and writes the report of the public API.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { COMMONJS_ENTRIES, ENTRIES } from './entries.js';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
mkdirSync('generated/api', { recursive: true });

function rollUp(name, source) {
  const entry = resolve('generated/types', source.replace(/\.ts$/, '.d.ts'));
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry],
          compilerOptions: {
            target: 'ES2022',
            module: 'ESNext',
            moduleResolution: 'Bundler',
            types: [],
            skipLibCheck: true,
          },
        },
      },
      dtsRollup: { enabled: true, untrimmedFilePath: resolve(`dist/${name}.d.ts`) },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve(process.argv.includes('--update') ? 'api' : 'generated/api'),
        reportTempFolder: resolve('generated/api-temp'),
        includeForgottenExports: true,
      },
    },
  });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) process.exit(1);
  return readFileSync(`dist/${name}.d.ts`, 'utf8');
}

/** Fabric 5's `fromObject` takes a callback, and the adapter gives ours that form. */
function forFabric5(types) {
  const promised = /static fromObject\(.*;/;
  if (!promised.test(types)) throw new Error('The types have no fromObject');
  return types
    .replaceAll("from 'fabric'", "from './fabric5-names.js'")
    .replace(
      promised,
      'static fromObject(saved: object, callback?: (filter: GaussianBlur) => void): GaussianBlur;',
    );
}

const typesBySource = new Map();
for (const [name, { source, fabric }] of Object.entries(ENTRIES)) {
  if (!fabric) {
    typesBySource.set(source, rollUp(name, source));
    continue;
  }
  const types = typesBySource.get(source);
  writeFileSync(
    `dist/${name}.d.ts`,
    fabric === 'adapted'
      ? forFabric5(types)
      : types.replaceAll("from 'fabric'", `from 'fabric/${fabric}'`),
  );
}
copyFileSync('plugin/types/fabric5.d.ts', 'dist/fabric5-names.d.ts');
writeFileSync('dist/worker.d.ts', 'export {};\n');

for (const name of [...Object.keys(COMMONJS_ENTRIES), 'fabric5-names', 'worker'])
  copyFileSync(`dist/${name}.d.ts`, `dist/cjs/${name}.d.ts`);
