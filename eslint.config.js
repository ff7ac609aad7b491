import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCycle } from './scripts/no-cycle.js';

const forbid = (folder, regex, message) => ({
  files: [`${folder}/**`],
  ignores: ['**/*.test.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const ONE_WAY = 'Imports run one way: editor, plugin, workers, src.';

/** The folders of the plugin that each of them may import. */
const PLUGIN = {
  fabric: [],
  filter: ['fabric'],
  chain: ['fabric', 'filter'],
  image: ['fabric', 'filter', 'chain'],
  group: ['fabric', 'filter'],
};
const ABOVE_PLUGIN = '^(comlink|fabric-)|/editor/';

export default defineConfig(
  globalIgnores(['dist', 'site', 'generated', 'test-results', 'playwright-report']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['{src,workers,plugin,editor}/**/*.ts'],
    ignores: ['**/*.test.ts', 'src/kernel/assembly/**', 'plugin/types/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-cycle': noCycle } } },
    rules: {
      'local/no-cycle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Abort reasons and caught errors are passed on as they are.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
    },
  },
  forbid('src', '^(fabric|comlink)|/(workers|plugin|editor)/', ONE_WAY),
  forbid('workers', '^fabric|/(plugin|editor)/', ONE_WAY),
  forbid('plugin', ABOVE_PLUGIN, ONE_WAY),
  Object.entries(PLUGIN).map(([folder, allowed]) =>
    forbid(
      `plugin/${folder}`,
      `${ABOVE_PLUGIN}|/plugin/|^\\.\\./(?!(${['\\.\\.', ...allowed].join('|')})/)`,
      `${ONE_WAY} Of the plugin, ${folder}/ may import: ${allowed.join(', ') || 'nothing'}.`,
    ),
  ),
  forbid(
    'editor',
    '/(src|workers|plugin|generated|dist)/',
    'The editor uses the public API alone.',
  ),
  {
    files: ['src/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        'window',
        'document',
        'ImageData',
        'OffscreenCanvas',
        'Worker',
      ],
    },
  },
);
