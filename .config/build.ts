// Runs the steps in build/ in order, and skips each whose inputs and outputs are as it last left them.
// Arguments choose steps by name: `npm run build -- realtime`. `--package` runs all but the page, which is not
// published. To build everything again, delete build/.
import { mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { assemblyInputs, filesIn, fingerprint, importedBy } from './fingerprint.js';

const FOLDER = '.config/build';
const RECORDS = 'build/steps.json';

/** What a step reads, besides its own script and what that imports. */
const INPUTS: Record<string, (earlierOutputs: string[]) => string[]> = {
  realtime: () => assemblyInputs('dsp-as/realtime.ts'),
  offline: () => assemblyInputs('dsp-as/offline.ts'),
  strings: () => [...assemblyInputs('dsp-as/strings.ts'), ...importedBy('host/analysis/strokes/strum.worker.ts')],
  worklet: (earlierOutputs) => [...filesIn('worklet'), 'package-lock.json', 'tsconfig.json', ...earlierOutputs],
};

/** Any other step may read every source, and whatever the steps before it wrote. */
const allInputs = (earlierOutputs: string[]): string[] => [
  ...filesIn('host', 'worklet', '.config'),
  ...[
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    'vite.config.ts',
    'LICENSE',
    'docs/model.md',
    'docs/note-network.md',
  ],
  ...earlierOutputs,
];

interface StepRecord {
  inputsHash: string;
  outputs: string[];
  outputsHash: string;
}

function readRecords(): Record<string, StepRecord | undefined> {
  try {
    return JSON.parse(readFileSync(RECORDS, 'utf8'));
  } catch {
    return {};
  }
}

const modificationTimes = (): Map<string, number> =>
  new Map(filesIn('build', 'dist').map((file) => [file, statSync(file).mtimeMs]));

/** Runs a step, and resolves to the files that it wrote. */
async function run(script: string): Promise<string[]> {
  const before = modificationTimes();
  // Left uncaught, an error would be rethrown from inside Zopfli, and Node would print all of its one line.
  await import(pathToFileURL(script).href).catch((error: unknown) => {
    console.error(error);
    process.exit(1);
  });
  return [...modificationTimes()].filter(([file, time]) => before.get(file) !== time).map(([file]) => file);
}

const steps = readdirSync(FOLDER)
  .sort()
  .map((file) => ({ script: `${FOLDER}/${file}`, name: file.replace(/^\d+-|\.ts$/g, '') }));
const { values: flags, positionals: wanted } = parseArgs({
  options: { package: { type: 'boolean' } },
  allowPositionals: true,
});
const isWanted = (name: string): boolean =>
  wanted.length > 0 ? wanted.includes(name) : !(flags.package && name === 'page');
const unknown = wanted.find((name) => !steps.some((step) => step.name === name));
if (unknown) throw new Error(`No build step "${unknown}". The steps are ${steps.map(({ name }) => name).join(', ')}.`);

mkdirSync('build', { recursive: true });
const records = readRecords();
const written: string[] = [];
for (const { script, name } of steps) {
  if (isWanted(name)) {
    const inputs = [...importedBy(script), ...(INPUTS[name] ?? allInputs)(written)];
    const inputsHash = fingerprint(inputs);
    const last = records[name];
    if (last?.inputsHash !== inputsHash || last.outputsHash !== fingerprint(last.outputs)) {
      console.error(`Building ${name}`);
      for (const file of last?.outputs ?? []) rmSync(file, { force: true });
      const outputs = await run(script);
      records[name] = { inputsHash, outputs, outputsHash: fingerprint(outputs) };
      writeFileSync(RECORDS, JSON.stringify(records));
    }
  }
  written.push(...(records[name]?.outputs ?? []));
}
// All of dist/ is published, so it holds nothing but the steps' outputs.
if (wanted.length === 0) for (const file of filesIn('dist')) if (!written.includes(file)) rmSync(file);
