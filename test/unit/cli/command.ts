import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { runInProcess } from './in-process.js';

export const CLI = resolve('dist/cli.js');

/** An environment in which no ffmpeg can be found. */
export const WITHOUT_FFMPEG = { PATH: '/nonexistent' };

/** The command uses no network, and parsing extra certificates would take a third of its start-up time. */
const CHILD_ENV = { TERM: 'xterm', NODE_EXTRA_CA_CERTS: undefined };

/** A folder with these files that lasts for one test, and ways to run the command in it. */
export function workspace(files: Record<string, Uint8Array | string> = {}, env: Record<string, string> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name: string) => join(folder, name);
  for (const [name, contents] of Object.entries(files)) writeFileSync(path(name), contents);

  function launch(program: string, args: string[]) {
    const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...CHILD_ENV, ...env } });
    onTestFinished(() => void child.kill('SIGKILL'));
    const [out, err]: Buffer[][] = [[], []];
    child.stdout.on('data', (part) => out.push(part));
    child.stderr.on('data', (part) => err.push(part));
    child.stdin.on('error', () => {});
    const ended = new Promise<{ status: number | string | null; stdout: Buffer; stderr: string }>((done) =>
      child.on('close', (code, signal) =>
        done({ status: code ?? signal, stdout: Buffer.concat(out), stderr: Buffer.concat(err).toString() }),
      ),
    );
    return { child, ended };
  }

  /** Starts the command with its standard input left open. `preload` is a module that runs first. */
  const start = (args: string[], preload = '', flags: string[] = []) =>
    launch(process.execPath, [
      ...flags,
      '--import',
      `data:text/javascript,${encodeURIComponent(preload)}`,
      CLI,
      ...args,
    ]);

  return {
    folder,
    path,
    start,
    read: (name: string) => readFileSync(path(name)),
    list: () => readdirSync(folder).sort(),
    /** Runs the command in this process, unless it needs standard streams of its own, or workers for a batch. */
    run(args: string[], input?: Uint8Array) {
      const needsProcess = args.some((arg) => arg === '-' || arg === '--out-dir' || arg.startsWith('/dev/'));
      if (!input && !needsProcess) return runInProcess(args, folder, env);
      const { child, ended } = start(args);
      child.stdin.end(input);
      return ended;
    },
    /** Runs a shell script in which `kalmonic` is the command. */
    shell: (script: string) =>
      launch('sh', ['-ec', `node=$0 cli=$1; kalmonic() { "$node" "$cli" "$@"; }\n${script}`, process.execPath, CLI])
        .ended,
  };
}
