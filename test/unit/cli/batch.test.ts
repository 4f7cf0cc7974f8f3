import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { whiteNoise } from '../../support/signals.js';
import { workspace } from './command.js';
import { wav } from './files.js';

const take = (seed: number, length = 8000) => wav([whiteNoise(length, 0.1, seed)]);

describe('kalmonic denoise --out-dir', () => {
  it('cleans each file as it would alone, and goes on past bad ones', async () => {
    const { run, read, path } = workspace({
      'a.wav': take(1),
      'bad.wav': take(2).subarray(0, 999),
      'b.WAV': take(3),
      'take.1': take(4),
    });
    const { status, stderr } = await run([
      'denoise',
      'a.wav',
      'bad.wav',
      'gone.wav',
      'b.WAV',
      'take.1',
      '--out-dir',
      'new/clean',
    ]);
    expect([status, readdirSync(path('new/clean')).sort()]).toEqual([1, ['a.wav', 'b.WAV', 'take.1.wav']]);
    expect(stderr.match(/noise down/g)).toHaveLength(3);
    for (const pattern of [/bad.wav: truncated/, /gone.wav: no such file/, /2 of 5 files failed\n$/])
      expect(stderr).toMatch(pattern);
    expect((await run(['denoise', 'b.WAV', '-'])).stdout.equals(read('new/clean/b.WAV'))).toBe(true);
    expect(await run(['denoise', 'a.wav', 'b.WAV', '--out-dir', 'new/clean', '-q'])).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  it('refuses, before any work, two files for one name or an output that is an input', async () => {
    const { run, path, list } = workspace({ 'a.wav': take(1), 'a.flac': take(2), 'b.wav': take(3) });
    for (const folder of ['x', 'links']) mkdirSync(path(folder));
    writeFileSync(path('x/A.wav'), take(4));
    symlinkSync('../b.wav', path('links/a.wav'));
    const before = list();
    for (const [line, message] of [
      ['b.wav a.wav x/A.wav --out-dir out', 'a.wav and x/A.wav would both be written to out/A.wav'],
      ['a.wav a.flac --out-dir out --format wav', 'would both be written'],
      ['x/A.wav b.wav --out-dir .', 'same file as the input b.wav'],
      ['a.wav b.wav --out-dir links', 'same file as the input b.wav'],
      ['a.wav - --out-dir out', 'standard input has no name'],
    ]) {
      expect(await run(['denoise', ...line.split(' ')])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    }
    expect([list(), readdirSync(path('links'))]).toEqual([before, ['a.wav']]);
  });

  it('draws one bar for all the files', async () => {
    const { start } = workspace({ 'a.wav': take(1), 'b.wav': take(2) });
    const { ended } = start(
      ['denoise', 'a.wav', 'b.wav', '--out-dir', 'out'],
      'Object.assign(process.stderr, { isTTY: true, columns: 70 })',
    );
    const drawn = (await ended).stderr.split('\r\x1b[K').filter((text) => text && !text.startsWith('kalmonic: '));
    expect(new Set(drawn.map((text) => /^\[[#-]+\] +\d+% {2}0:0\d of audio, [01] of 2 files$/.test(text)))).toEqual(
      new Set([true]),
    );
  });

  it('leaves no temporary file when it is interrupted', async () => {
    const { start, path } = workspace({ 'a.wav': take(1), 'b.wav': take(2) });
    mkdirSync(path('out'));
    // The engine never finishes compiling, so each file stays at its start.
    const { child, ended } = start(
      ['denoise', 'a.wav', 'b.wav', '--out-dir', 'out'],
      'WebAssembly.compile = () => new Promise(() => {})',
    );
    await expect.poll(() => readdirSync(path('out')).length, { timeout: 60_000 }).toBeGreaterThan(0);
    child.kill('SIGINT');
    expect([await ended, readdirSync(path('out'))]).toEqual([
      { status: 'SIGINT', stdout: Buffer.alloc(0), stderr: '' },
      [],
    ]);
  });
});
