// Rolls the types of each entry point into one file, and writes the report of the public API.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const ENTRIES = { index: 'plugin', core: 'src', workers: 'workers', signal: 'src/signal' };

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
mkdirSync('generated/api', { recursive: true });

for (const [name, folder] of Object.entries(ENTRIES)) {
  const entry = resolve(`generated/types/${folder}/index.d.ts`);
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
}

const plugin = readFileSync('dist/index.d.ts', 'utf8');
for (const flavour of ['es', 'node']) {
  writeFileSync(
    `dist/${flavour}.d.ts`,
    plugin.replaceAll("from 'fabric'", `from 'fabric/${flavour}'`),
  );
}
writeFileSync('dist/worker.d.ts', 'export {};\n');
