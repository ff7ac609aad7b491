// The manual's pages and the code in them, so that tests run what a reader would paste.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './server.js';

export const read = (file) => readFileSync(join(ROOT, file), 'utf8');

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const samplesIn = (page, language = '\\w+') =>
  [...read(page).matchAll(new RegExp(`^\`{3}${language}\\n([^]*?)^\`{3}`, 'gm'))].map(
    ([, code]) => code,
  );

/** The first sample of the page that holds `text`. */
export function sampleOf(page, text) {
  const sample = samplesIn(page).find((code) => code.includes(text));
  if (!sample) throw new Error(`${page} has no sample with ${text}`);
  return sample;
}
