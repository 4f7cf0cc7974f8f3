import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test('the soak compiles its instrumented engine, and passes its shortest run', async () => {
  const args = ['--import', 'tsx', 'test/bench/soak.ts', '--hours', '0.05', '--mode', 'tuner'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  expect(stdout).toMatch(/Least Cholesky pivot: NHE \d.*, hum clock \d.*\nPassed\./);
});
