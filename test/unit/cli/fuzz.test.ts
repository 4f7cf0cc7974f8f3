import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

const RUNS = 3000;
const TIME_CAP_MS = 150_000;
const MEMORY_CAP_MB = 400;

it('reads or refuses mangled files with a named cause, in bounded time and memory', async () => {
  const args = ['--import', 'tsx', 'test/unit/cli/fuzz.ts', String(RUNS)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: TIME_CAP_MS, killSignal: 'SIGKILL' });
  const { outcomes, megabytes } = JSON.parse(stdout);
  const kinds = Object.keys(outcomes).filter((kind) => kind !== 'empty');
  expect(kinds.sort()).toEqual(['damaged', 'read', 'truncated', 'unsupported']);
  expect(megabytes).toBeLessThan(MEMORY_CAP_MB);
});
