/**
 * The package's entry points, by their names in `dist/`.
 *
 * `fabric` says which Fabric an entry's plugin imports. Each build of Fabric has its own classes
 * and registry, so each gets its own copy of `plugin/`. All share `src/` and `workers/`.
 */
export const ENTRIES = {
  index: { source: 'plugin/index.ts' },
  filter: { source: 'plugin/filter-entry.ts' },
  es: { source: 'plugin/index.ts', fabric: 'es' },
  'es-filter': { source: 'plugin/filter-entry.ts', fabric: 'es' },
  node: { source: 'plugin/index.ts', fabric: 'node' },
  fabric5: { source: 'plugin/filter-entry.ts', fabric: 'adapted' },
  core: { source: 'src/index.ts' },
  workers: { source: 'workers/index.ts' },
  signal: { source: 'src/signal/index.ts' },
};

/** `fabric/es` cannot be required. */
export const COMMONJS_ENTRIES = Object.fromEntries(
  Object.entries(ENTRIES).filter(([, { fabric }]) => fabric !== 'es'),
);
