import { build, type Rolldown } from 'vite';

/** Bundles an entry as one minified IIFE, which loads in a worklet scope and survives being wrapped in a function. */
export async function bundleScript(entry: string): Promise<string> {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    build: { write: false, target: 'es2022', lib: { entry, formats: ['iife'], name: 'kalmonic' } },
  })) as Rolldown.RolldownOutput[];
  return output[0].code;
}
