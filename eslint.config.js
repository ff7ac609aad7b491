import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** For each folder inside a top folder, the others there that it may import. */
const FOLDERS = {
  editor: {
    model: [],
    jobs: ['model'],
    page: ['jobs'],
    files: ['model', 'jobs', 'page'],
    vision: ['model', 'jobs', 'page', 'files'],
    rendering: ['model', 'files'],
    storage: ['model', 'jobs', 'files', 'rendering'],
    view: ['model', 'page', 'files', 'rendering'],
    tools: ['model', 'page', 'view'],
    panels: ['model', 'jobs', 'page', 'files', 'rendering', 'storage'],
  },
  plugin: {
    fabric: [],
    filter: ['fabric'],
    chain: ['fabric', 'filter'],
    image: ['fabric', 'filter', 'chain'],
    install: ['fabric', 'filter', 'image'],
    group: ['fabric', 'filter'],
  },
  workers: {
    shared: [],
    worker: ['shared'],
    page: ['shared', 'worker'],
  },
};

const zones = Object.entries(FOLDERS).flatMap(([top, folders]) =>
  Object.entries(folders).map(([folder, allowed]) => ({
    target: `${top}/${folder}`,
    from: top,
    except: [folder, ...allowed],
    message: `Of ${top}/, ${folder}/ may import: ${allowed.join(', ') || 'nothing'}.`,
  })),
);

const forbid = (folder, regex, message) => ({
  files: [`${folder}/**`],
  ignores: ['**/*.test.ts'],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const ONE_WAY = 'Imports run one way: editor, plugin, workers, src.';
const INTERNALS = '/(src|workers|plugin|generated|dist)/';

/** What a browser has and Node does not. */
const BROWSER_GLOBALS = Object.keys(globals.browser).filter((name) => !(name in globals.node));

export default defineConfig(
  globalIgnores(['dist', 'site', 'generated', 'test-results', 'playwright-report']),
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      'one-var': ['error', 'never'],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression]',
          message: 'Declare one name a line.',
        },
      ],
    },
  },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['{src,workers,plugin,editor}/**/*.ts'],
    ignores: ['**/*.test.ts', 'src/kernel/assembly/**', 'plugin/types/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      ...importX.flatConfigs.typescript.settings,
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Abort reasons and caught errors are passed on as they are.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
    },
  },
  forbid('src', '^(fabric|comlink)|/(workers|plugin|editor)/', ONE_WAY),
  forbid('workers', '^fabric|/(plugin|editor)/', ONE_WAY),
  forbid('plugin', '^(comlink|fabric-)|/editor/', ONE_WAY),
  forbid('editor', INTERNALS, 'The editor uses the public API alone.'),
  forbid('editor/{model,jobs}', `${INTERNALS}|^fabric$`, 'These know neither Fabric nor the DOM.'),
  {
    files: ['src/**/*.ts', 'editor/{model,jobs}/**/*.ts'],
    rules: { 'no-restricted-globals': ['error', ...BROWSER_GLOBALS] },
  },
);
