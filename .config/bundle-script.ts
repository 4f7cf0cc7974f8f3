import { build, type Rolldown } from 'vite';

/**
 * Bundles an entry and all that it imports as one minified script. An IIFE loads in a worklet scope, and survives
 * being wrapped in a function.
 */
export async function bundleScript(entry: string, format: 'iife' | 'es' = 'iife'): Promise<string> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    build: {
      write: false,
      target: 'es2022',
      lib: { entry, formats: [format], name: 'kalmonic' },
      rolldownOptions: { output: { minify: true, codeSplitting: false } },
    },
  })) as Rolldown.RolldownOutput[];
  return output[0].code;
}
