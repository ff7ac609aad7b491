// Compiles the AssemblyScript kernel into generated/binaries.ts.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const BUILDS = {
  precise: ['--use', 'PRECISE=1', '--use', 'FUSED=0'],
  fast: ['--use', 'PRECISE=0', '--use', 'FUSED=0'],
  fused: ['--use', 'PRECISE=0', '--use', 'FUSED=1', '--enable', 'relaxed-simd'],
};
const COMMON =
  '--enable simd --runtime stub --importMemory --noExportMemory --noAssert -O3 --shrinkLevel 1 --converge';

/**
 * Printable ASCII: one of 86 characters, after a mark for each 86 more. Adding 4 brings the SIMD prefix
 * into the first range. It gzips better than hex or base64. `src/kernel/simd.ts` reads it.
 */
const toText = (bytes) =>
  Array.from(
    bytes.map((byte) => byte + 4),
    (value) => ['', '#', '%'][Math.floor(value / 86)] + String.fromCharCode(40 + (value % 86)),
  ).join('');

async function compile(flags) {
  let binary;
  const { error, stderr } = await asc.main(
    ['src/kernel/assembly/index.ts', '--outFile', 'kernel.wasm', ...COMMON.split(' '), ...flags],
    {
      // ESLint and Prettier reject decorators on functions, so the source has them as comments.
      readFile: (path) =>
        existsSync(path) ? readFileSync(path, 'utf8').replaceAll('// @inline', '@inline') : null,
      writeFile: (_, bytes) => void (binary = bytes),
    },
  );
  if (error) throw new Error(stderr.toString(), { cause: error });
  return toText(binary);
}

const binaries = {};
for (const [name, flags] of Object.entries(BUILDS)) binaries[name] = await compile(flags);
mkdirSync('generated', { recursive: true });
writeFileSync('generated/binaries.ts', `export const binaries = ${JSON.stringify(binaries)};\n`);
