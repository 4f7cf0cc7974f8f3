import manifest from '../../package.json' with { type: 'json' };
import { bundlePackage } from '../bundle-package.js';
import { writeDeclarations } from '../declarations.js';
import { writePackageNotices } from '../notices.js';

// The exports map is the one list of entries: the path of each one's declarations mirrors that of its source.
const entries = Object.values(manifest.exports)
  .filter((target) => typeof target === 'object')
  .map(({ types, default: bundle }) => [
    bundle.replace(/^\.\/dist\/|\.js$/g, ''),
    types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts'),
  ]);

await bundlePackage(Object.fromEntries(entries));
writeDeclarations(
  entries.map(([, source]) => source),
  'dist/types',
);
writePackageNotices();
