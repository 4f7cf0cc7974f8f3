import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RATE } from './stream.js';

/** Each file as mono at 48 kHz, through one run of ffmpeg. */
export function decode(paths: string[]): Float32Array[] {
  const scratch = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  const raw = (i: number) => join(scratch, `${i}.f32`);
  const inputs = paths.flatMap((path) => ['-i', `file:${path}`]);
  const outputs = paths.flatMap((_, i) => ['-map', `${i}:a`, '-ac', '1', '-ar', `${RATE}`, '-f', 'f32le', raw(i)]);
  try {
    execFileSync('ffmpeg', ['-v', 'error', '-nostdin', ...inputs, ...outputs], { stdio: 'pipe' });
    return paths.map((_, i) => new Float32Array(new Uint8Array(readFileSync(raw(i))).buffer));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
