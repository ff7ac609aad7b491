import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbid = (folder, regex, message) => ({
  files: [`${folder}/**`],
  ignores: ['**/*.test.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const ONE_WAY = 'Imports run one way: editor, plugin, workers, src.';

export default defineConfig(
  globalIgnores(['dist', 'site', 'generated', 'test-results', 'playwright-report']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['{src,workers,plugin,editor}/**/*.ts'],
    ignores: ['**/*.test.ts', 'src/kernel/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Abort reasons and caught errors are passed on as they are.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
    },
  },
  forbid('src', '^(fabric|comlink)|/(workers|plugin|editor)/', ONE_WAY),
  forbid('workers', '^fabric|/(plugin|editor)/', ONE_WAY),
  forbid('plugin', '^(comlink|fabric-)|/editor/', ONE_WAY),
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
