// Writes the licences of what the editor's site holds of other people's work.
import { readFileSync } from 'node:fs';

const read = (path) => readFileSync(`node_modules/${path}`, 'utf8');

/** Google's packages name the Apache licence without its text, so that comes from Comlink, which has the same. */
const APACHE = 'comlink/LICENSE';
const PACKAGES = {
  fabric: ['fabric/LICENSE'],
  idb: ['idb/LICENSE'],
  comlink: [APACHE],
  'libheif-js': ['libheif-js/LICENSE', 'libheif-js/libheif-wasm/LICENSE'],
  '@litertjs/core': [APACHE],
  '@litertjs/wasm-utils': [APACHE],
  '@mediapipe/face_detection': [APACHE],
  '@mediapipe/selfie_segmentation': [APACHE],
};

function noticeOf([name, files]) {
  const { version, license } = JSON.parse(read(`${name}/package.json`));
  // Comlink's own copyright line follows the terms.
  const texts = files.map((file) =>
    name === 'comlink'
      ? read(file)
      : read(file).replace(/(?<=END OF TERMS AND CONDITIONS)\s+APPENDIX[^]*/, ''),
  );
  return `${name} ${version} (${license}), unchanged from npm\n\n${texts.join('\n\n')}`;
}

export const licences = () => ({
  name: 'licences',
  generateBundle() {
    const source = Object.entries(PACKAGES)
      .map(noticeOf)
      .join(`\n\n${'='.repeat(80)}\n\n`);
    this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source });
  },
});
