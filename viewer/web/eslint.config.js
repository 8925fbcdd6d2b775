import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

export default defineConfig(
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }] },
  },
  // Playwright reads a fixture's needs from its first parameter.
  { files: ['tests/*.ts'], rules: { 'no-empty-pattern': 'off' } },
  { files: ['wasm/*.js'], languageOptions: { globals: { addToLibrary: 'readonly', Module: 'readonly', HEAPU8: 'readonly', GL: 'readonly' } } },
);
