import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';

/** A figure, with a decimal only under 10. */
export const whole = (value) => (value === undefined ? '–' : value.toFixed(value < 10 ? 1 : 0));

export function table(head, rows) {
  const rule = head.map((_, column) => (column === 0 ? '---' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const tidy = async (markdown) =>
  format(markdown, { ...(await resolveConfig('README.md')), parser: 'markdown' });

/** Replaces what stands between `<!-- name -->` and `<!-- end -->`, for each section. */
export async function writeSections(file, sections) {
  let text = readFileSync(file, 'utf8');
  for (const [name, content] of Object.entries(sections)) {
    const place = new RegExp(`<!-- ${name} -->[^]*?<!-- end -->`);
    if (!place.test(text)) throw new Error(`${file} has no section "${name}"`);
    text = text.replace(place, () => `<!-- ${name} -->\n\n${content}\n\n<!-- end -->`);
  }
  writeFileSync(file, await tidy(text));
}

export const printSections = async (sections) =>
  console.log(
    await tidy(
      Object.entries(sections)
        .map(([name, content]) => `## ${name}\n\n${content}`)
        .join('\n\n'),
    ),
  );
