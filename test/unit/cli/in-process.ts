// Runs the command in the test's own process, which saves starting Node twice and compiling the engine each time.
import { vi } from 'vitest';
import { runCommand } from '../../../host/cli/program.js';

let previous: Promise<unknown> = Promise.resolve();

function capture(stream: NodeJS.WriteStream) {
  const parts: Buffer[] = [];
  const listeners = stream.listeners('error');
  const spy = vi.spyOn(stream, 'write').mockImplementation((bytes, done) => {
    parts.push(Buffer.from(bytes));
    if (typeof done === 'function') done();
    return true;
  });
  return () => {
    spy.mockRestore();
    for (const added of stream.listeners('error')) if (!listeners.includes(added)) stream.off('error', added);
    return Buffer.concat(parts);
  };
}

async function run(args: string[], folder: string, env: Record<string, string>) {
  const home = process.cwd();
  const [stdout, stderr] = [capture(process.stdout), capture(process.stderr)];
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((text) => process.stdout.write(`${text}\n`)),
    vi.spyOn(console, 'warn').mockImplementation(() => {}),
    vi.spyOn(console, 'error').mockImplementation(() => {}),
  ];
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  process.chdir(folder);
  const status = await runCommand(args, { usesWorkers: false });
  process.chdir(home);
  vi.unstubAllEnvs();
  for (const spy of spies) spy.mockRestore();
  return { status, stdout: stdout(), stderr: stderr().toString() };
}

/** Runs take turns, since they share the working folder and the standard streams. */
export function runInProcess(args: string[], folder: string, env: Record<string, string>) {
  const result = previous.then(() => run(args, folder, env));
  previous = result.catch(() => {});
  return result;
}
