// Writes the licences of what the editor's site holds of other people's work.
import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(`node_modules/${path}`, 'utf8');
const manifestOf = (name) => JSON.parse(read(`${name}/package.json`));

/** Google's packages name the Apache licence without its text, so that comes from Comlink, which has the same. */
const APACHE = 'comlink/LICENSE';
const PACKAGES = {
  fabric: ['fabric/LICENSE'],
  'client-zip': ['client-zip/LICENSE.txt'],
  'lit-html': ['lit-html/LICENSE'],
  unzipit: ['unzipit/LICENSE.md'],
  idb: ['idb/LICENSE'],
  comlink: [APACHE],
  '@litertjs/core': [APACHE],
  '@litertjs/wasm-utils': [APACHE],
  '@mediapipe/face_detection': [APACHE],
  '@mediapipe/selfie_segmentation': [APACHE],
};

export const LIBHEIF_FILE = 'assets/libheif.js';

function noticeOf([name, files]) {
  const { version, license } = manifestOf(name);
  // Comlink's own copyright line follows the terms.
  const texts = files.map((file) =>
    name === 'comlink'
      ? read(file)
      : read(file).replace(/(?<=END OF TERMS AND CONDITIONS)\s+APPENDIX[^]*/, ''),
  );
  return `${name} ${version} (${license}), unchanged from npm\n\n${texts.join('\n\n')}`;
}

/** The LGPL asks for each library's name and source, and for a way to replace it. */
function libheifNotice() {
  const { version, license } = manifestOf('libheif-js');
  return `libheif-js ${version} (${license}), unchanged from npm, as the file ${LIBHEIF_FILE}

That file decodes HEIC pictures. It holds:

- libheif, by Dirk Farin and struktur AG, under the GNU LGPL, version 3 or later.
  Source: https://github.com/strukturag/libheif, at the tag v${version}
- libde265, its HEVC decoder, by Dirk Farin and struktur AG, under the GNU LGPL, version 3 or later.
  Source: https://github.com/strukturag/libde265, at the version that libheif's build-emscripten.sh names
- libheif-js, which packs them as one module, under the GNU LGPL, version 3.
  Source: https://github.com/catdad-experiments/libheif-js
- Emscripten's runtime and the musl C library, under the MIT licence, and LLVM's libc++, under the
  Apache licence 2.0 with LLVM's exceptions. Source: https://github.com/emscripten-core/emscripten

You may replace the file with your own build. Compile libheif with its build-emscripten.sh, pack it with
libheif-js, and save the resulting libheif-wasm/libheif-bundle.mjs as ${LIBHEIF_FILE}. The editor
loads it as an ES module, and nothing else in the site needs to change.

${read('libheif-js/libheif-wasm/LICENSE')}`;
}

export const licences = ({ hasHeic }) => ({
  name: 'licences',
  generateBundle() {
    const notices = [
      ...Object.entries(PACKAGES).map(noticeOf),
      ...(hasHeic ? [libheifNotice()] : []),
    ];
    const source = notices.join(`\n\n${'='.repeat(80)}\n\n`);
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source });
  },
});
