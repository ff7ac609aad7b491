// Compiles the AssemblyScript kernel into generated/binaries.ts.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const BUILDS = {
  fused: ['--use', 'PRECISE=0', '--use', 'FUSED=1', '--enable', 'relaxed-simd'],
  fast: ['--use', 'PRECISE=0', '--use', 'FUSED=0'],
  precise: ['--use', 'PRECISE=1', '--use', 'FUSED=0'],
};
const COMMON = '--enable simd --runtime stub --importMemory --noExportMemory --noAssert -O3';

/**
 * Printable ASCII, mostly one character a byte: adding 43 brings small numbers and the SIMD prefix
 * into range. It gzips better than hex or base64. `src/kernel/simd.ts` reads it.
 */
const toText = (bytes) =>
  Buffer.from(bytes.map((byte) => byte + 43))
    .toString('latin1')
    .replace(
      /[^(-~]|[<\\`]/g,
      (character) => `%${Buffer.from(character, 'latin1').toString('hex')}`,
    );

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
