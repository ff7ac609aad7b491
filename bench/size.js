import { gzipSync } from 'node:zlib';
import { build } from 'vite';

/** An entry point as an application's bundler ships it: all of its exports, minified, without Fabric. */
export async function bundleOf(file) {
  const rolldownOptions = { input: file, preserveEntrySignatures: 'strict', external: ['fabric'] };
  const { output } = await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, rolldownOptions },
  });
  return output.map(({ code }) => code).join('');
}

export const gzippedKilobytes = async (file) =>
  gzipSync(await bundleOf(file), { level: 9 }).length / 1000;
