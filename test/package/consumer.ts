// A project outside the checkout that installs Kalmonic by the commands of docs/install.md.
import { exec } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import manifest from '../../package.json';
import { codeBlocks } from '../support/docs.js';
import { tone } from '../support/signals.js';
import { lena, samplesOf, wav } from '../unit/cli/files.js';

export const GUIDE = 'docs/install.md';
export const [, FROM_TARBALL, FROM_GIT] = codeBlocks(GUIDE, 'sh');

/** The specifier of each entry that has code to import. */
export const ENTRIES = Object.entries(manifest.exports)
  .filter(([, target]) => typeof target === 'object')
  .map(([path]) => path.replace('.', manifest.name));

/** As in a user's shell, with none of what the test runner and `npm test` have set. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|NODE_PATH|VITEST|npm_package_)/.test(name)),
  ),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};

/** Resolves to a script's standard output, or rejects with all that it printed. */
export const shell = (script: string, cwd = '.') =>
  new Promise<string>((done, fail) =>
    exec(`set -e\n${script}`, { cwd, env }, (error, stdout) =>
      error ? fail(new Error(error.message + stdout)) : done(stdout),
    ),
  );

export function createConsumer() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'kalmonic-')));
  const [folder, clone] = [join(root, 'app'), join(root, 'kalmonic')];
  const write = (name: string, contents: string | Uint8Array) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  };
  mkdirSync(clone);
  write('package.json', JSON.stringify({ private: true, type: 'module' }));
  return {
    folder,
    clone,
    write,
    run: (script: string) => shell(script, folder),
    remove: () => rmSync(root, { recursive: true }),
  };
}

export type Consumer = ReturnType<typeof createConsumer>;

/** Every entry imports under Node, and both WASM modules compute what they should. */
export async function expectWorkingLibrary({ write, run }: Consumer) {
  write(
    'library.js',
    `for (const entry of ${JSON.stringify(ENTRIES)}) await import(entry);
    const { createEngine } = await import('kalmonic/engine');
    const { nhe } = await import('kalmonic/estimators');
    const samples = new Float32Array(8000).map((_, i) => 0.3 * Math.sin((2 * Math.PI * 250 * i) / 8000));
    const engine = await createEngine({ sampleRate: 8000, mode: 'tuner' });
    engine.process([samples], [new Float32Array(8000)]);
    const { frequency } = await nhe(samples.subarray(0, 1024), { harmonics: 1 });
    console.log(JSON.stringify([engine.reading.frequency, 8000 * frequency[800]]));`,
  );
  expect(JSON.parse(await run('node library.js'))).toEqual([expect.closeTo(250, 1), expect.closeTo(250, 1)]);
}

/** The command runs, and finds each of the decoders that it loads on demand. */
export async function expectWorkingCommand({ write, run }: Consumer) {
  write('note.wav', wav([tone({ hz: 330, seconds: 0.5, sampleRate: 16000 })]));
  const rows = JSON.parse(
    await run('npx kalmonic denoise note.wav clean.wav --mode instrument\nnpx kalmonic pitch clean.wav --json'),
  );
  expect(rows.at(-1).frequency).toBeCloseTo(330, 0);
  const seconds = Math.floor(samplesOf(lena('lena.wav')).length / 44100);
  for (const name of ['lena.mp3', 'lena.ogg', 'lena.opus']) {
    write(name, lena(name));
    expect(JSON.parse(await run(`node_modules/.bin/kalmonic pitch ${name} --json --interval 1`))).toHaveLength(seconds);
  }
}
