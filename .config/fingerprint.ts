// Content hashes of source files, which tell whether a build product is current.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** Every file in these folders, at any depth. A folder that is missing has none. */
export const filesIn = (...folders: string[]): string[] =>
  folders
    .filter((folder) => statSync(folder, { throwIfNoEntry: false }))
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
    .filter(isFile);

/** The files of ours that a TypeScript or AssemblyScript file imports. */
export function importsOf(file: string): string[] {
  if (!file.endsWith('.ts')) return [];
  return [...readFileSync(file, 'utf8').matchAll(/(?:from|import)[ (]['"](\.[^'"]*)['"]/g)].flatMap(([, name]) => {
    const path = join(dirname(file), name);
    return [`${path.replace(/\.js$/, '')}.ts`, path, join(path, 'index.ts')].find(isFile) ?? [];
  });
}

/** An entry, and every file of ours that it imports, directly or not. */
export function importedBy(entry: string): string[] {
  const files = new Set([entry]);
  for (const file of files) for (const imported of importsOf(file)) files.add(imported);
  return [...files];
}

/** All that decides what an AssemblyScript entry compiles to. Data files are not imported, so each one counts. */
export const assemblyInputs = (entry: string): string[] => [
  ...importedBy(entry),
  ...filesIn('dsp-as').filter((file) => !file.endsWith('.ts')),
  ...importedBy('.config/assemble.ts'),
  ...filesIn('.config').filter((file) => file.endsWith('.js')),
  'asconfig.json',
  'package-lock.json',
];

/** Changes with the name or the contents of any file, and when one is missing. */
export function fingerprint(files: string[]): string {
  const hash = createHash('sha256');
  for (const file of [...new Set(files)].sort()) {
    const contents = isFile(file) ? readFileSync(file) : undefined;
    hash.update(`${file} ${contents?.length}\n`).update(contents ?? '');
  }
  return hash.digest('hex').slice(0, 32);
}
