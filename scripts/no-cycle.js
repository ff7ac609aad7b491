// An ESLint rule. Those of the import plugins pass over imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import typescript from 'typescript';

const targetOf = (file, name) => resolve(dirname(file), name.replace(/\.js$/, '.ts'));

const importsOf = (file) =>
  typescript
    .preProcessFile(readFileSync(file, 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => targetOf(file, fileName));

/** The files by which imports lead from `file` to `goal`, if any do. */
function pathTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file) || !existsSync(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const rest = pathTo(goal, next, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export const noCycle = {
  meta: { type: 'problem' },
  create(context) {
    const { filename, cwd } = context;
    const seen = new Set();
    function check({ source }) {
      if (!source?.value?.startsWith('.')) return;
      const path = pathTo(filename, targetOf(filename, source.value), seen);
      const names = path?.map((file) => relative(cwd, file)).join(' → ');
      if (path) context.report({ node: source, message: `This import is a cycle: ${names}` });
    }
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check,
    };
  },
};
