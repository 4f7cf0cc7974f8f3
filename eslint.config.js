import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const dsp = (name) => `dsp-as/${name}`;
const VIEWS = ['denoise', 'tuner', 'piano', 'practice', 'lab'].map((name) => `host/page/${name}`);

/**
 * In each list, a folder imports only from the folders below it. One that is not listed belongs to the nearest listed
 * folder that holds it. Folders in one inner list may import each other.
 */
const IMPORT_ORDERS = [
  [
    'host/cli',
    'host/wam',
    'host/page',
    ...VIEWS,
    'host/page/shell',
    'host/page/sources',
    'host/page/audio',
    'host/page/common',
    'host/ui/tuner',
    'host/ui/gauge',
    'host/ui/tuning',
    'host/ui',
    'host/analysis',
    'host/calls',
    'host/speech',
    'host/node',
    'host/audio/read',
    'host/audio',
    'host/estimators',
    'host/music',
    'host/util',
    'worklet/wam',
    'worklet/notes',
    'worklet',
  ],
  [
    ['dsp-as', ...['chain', 'estimators'].map(dsp)],
    ...['speech', 'music', 'noise', 'pitch', 'note', 'hum', 'network', 'filters', 'math'].map(dsp),
  ],
];

/** Every view but Denoise uses the package as any other program does: through its entries. */
const PUBLIC_ONLY_VIEWS = VIEWS.filter((view) => view !== 'host/page/denoise');
const PRIVATE_TO_PACKAGE =
  '^(\\.\\./)+((worklet|audio)/|(calls|speech|node|estimators|music|ui/tuner)/(?!index\\.js$))';

const foldersIn = (folder) => [
  folder,
  ...readdirSync(posix.join(import.meta.dirname, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .flatMap(({ name }) => foldersIn(`${folder}/${name}`)),
];
const FOLDERS = ['host', 'worklet', 'dsp-as'].flatMap(foldersIn);

/** The list that a folder is in, and its rank there. */
function placeOf(folder) {
  for (const order of IMPORT_ORDERS) {
    const rank = order.findIndex((entry) => [entry].flat().includes(folder));
    if (rank >= 0) return { folder, order, rank };
  }
  return folder.includes('/') ? placeOf(posix.dirname(folder)) : { folder, order: IMPORT_ORDERS[0], rank: -1 };
}

/** Matches how a file in `from` writes the path of `folder`. */
const pathPattern = (from, folder) => `^(\\./)?${posix.relative(from, folder).replaceAll('.', '\\.')}/`;

function importRules(from) {
  const { folder, order, rank } = placeOf(from);
  const forbidden = FOLDERS.filter((to) => placeOf(to).order !== order || placeOf(to).rank < rank);
  const patterns = [
    { regex: '^(\\.\\./)+(test|training)/', message: 'The product imports nothing from its tests or training.' },
    ...forbidden.map((to) => ({
      // Any unit may import a parameter's enum.
      regex: `${pathPattern(from, to)}${to === 'dsp-as' ? '(?!settings$)' : ''}[^/]+$`,
      message: `${folder} may not import from ${to}: see IMPORT_ORDERS in eslint.config.js.`,
    })),
  ];
  if (folder.startsWith('dsp-as/') && folder !== dsp('chain')) {
    const message = 'Only dsp-as/chain reads the settings and the mode. A unit is given the values that it needs.';
    patterns.push({ regex: '/settings$', importNames: ['Settings', 'Mode'], message });
  }
  if (PUBLIC_ONLY_VIEWS.includes(folder)) {
    patterns.push({ regex: PRIVATE_TO_PACKAGE, message: 'Import it from a public entry of the package.' });
  }
  return { files: [`${from}/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['build/', 'dist/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['worklet/**/*.ts', 'host/**/*.ts', 'dsp-as/**/*.ts', 'training/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  FOLDERS.map(importRules),
);
