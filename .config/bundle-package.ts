import { build, type Rolldown } from 'vite';
import manifest from '../package.json' with { type: 'json' };
import { checkCredited } from './notices.js';

/**
 * Bundles entries as ES modules in dist/. The package's dependencies stay outside, and all else goes in.
 * The code is left readable: users' bundlers minify it, and their stack traces make sense.
 */
export async function bundlePackage(entry: Record<string, string>, chunkFolder = 'shared'): Promise<void> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    build: {
      target: 'es2022',
      minify: false,
      emptyOutDir: false,
      lib: { entry, formats: ['es'] },
      rolldownOptions: {
        external: [/^node:/, ...Object.keys(manifest.dependencies)],
        output: { entryFileNames: '[name].js', chunkFileNames: `${chunkFolder}/[name].js` },
      },
    },
  })) as Rolldown.RolldownOutput[];
  checkCredited(output.flatMap((file) => (file.type === 'chunk' ? file.moduleIds : [])));
}
