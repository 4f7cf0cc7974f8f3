import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const forbidImports = (files, folders) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `\\.\\./(${folders})/`, message: 'Imports run host → worklet → the compiled dsp-as.' }] },
    ],
  },
});

export default defineConfig(
  { ignores: ['build/', 'dist/', 'dsp-as/network/*-weights.ts'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['worklet/**/*.ts', 'host/**/*.ts', 'dsp-as/**/*.ts', 'training/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  forbidImports(['dsp-as/**'], 'worklet|host|test'),
  forbidImports(['worklet/**'], 'dsp-as|host|test'),
  forbidImports(['host/**'], 'dsp-as|test'),
);
