import { satisfies } from 'semver';
import { expect, it } from 'vitest';
import lockfile from '../../package-lock.json';

const packages = Object.entries<{ dev?: boolean; optional?: boolean; engines?: { node?: string } }>(lockfile.packages);

// An install from git, or in a clone, also fetches the build's tools, and Vite needs 20.19.
it.each([
  ['the package', '20.0.0', packages.filter(([, { dev }]) => !dev)],
  ['a clone', '20.19.0', packages],
])('installing %s on Node %s prints no engine warning', (_, version, installed) => {
  const refusing = installed.filter(
    ([, { engines, optional }]) => !optional && !satisfies(version, engines?.node ?? '*'),
  );
  expect(refusing.map(([path]) => path)).toEqual([]);
});
