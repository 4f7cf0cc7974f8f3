import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { whiteNoise } from '../../support/signals.js';
import { workspace } from './command.js';
import { wav } from './files.js';

const [first, second] = [1, 2].map((seed) => wav([whiteNoise(800, 0.1, seed)]));
const TERMINAL = "process.env.TERM = 'dumb'; process.stdin.isTTY = process.stderr.isTTY = true";

function studio() {
  const space = workspace({ 'a.wav': first, 'b.wav': second });
  const pass = (line: string, preload = '', typed = '') => {
    const { child, ended } = space.start(['denoise', '--bypass', ...line.split(' ')], preload);
    // A terminal's input stays open after the answer.
    child.stdin[typed ? 'write' : 'end'](typed);
    return ended;
  };
  return { ...space, pass };
}

describe('an existing file', () => {
  it.each([
    ['n\n', 1, second],
    ['\n', 1, second],
    ['', 1, second],
    ['y\n', 0, first],
  ])('is replaced at a terminal only after a yes: %j', async (typed, status, contents) => {
    const { pass, read } = studio();
    expect(await pass('a.wav b.wav', TERMINAL, typed)).toMatchObject({
      status,
      stderr: expect.stringMatching(/^kalmonic: b.wav exists. Replace it\? \[y\/N\] /),
    });
    expect(read('b.wav').equals(contents)).toBe(true);
  });

  it('is asked about once for a batch', async () => {
    const { pass, path, read } = studio();
    mkdirSync(path('out'));
    for (const name of ['out/a.wav', 'out/b.wav']) writeFileSync(path(name), 'old');
    expect(await pass('a.wav b.wav --out-dir out', TERMINAL, 'Yes\n')).toMatchObject({
      status: 0,
      stderr: 'kalmonic: out/a.wav and out/b.wav exist. Replace them? [y/N] ',
    });
    expect([read('out/a.wav'), read('out/b.wav')]).toEqual([first, second]);
  });

  it.each([
    ['a.wav b.wav', '', 'kalmonic: replaced the existing b.wav\n'],
    ['a.wav b.wav --yes', TERMINAL, ''],
  ])('is replaced without a prompt when there is no terminal, or with --yes: %s', async (line, preload, stderr) => {
    const { pass, read } = studio();
    expect(await pass(line, preload)).toMatchObject({ status: 0, stderr });
    expect(read('b.wav').equals(first)).toBe(true);
  });

  it('is kept with --no-clobber, while the other files go on', async () => {
    const { pass, path, read } = studio();
    mkdirSync(path('out'));
    writeFileSync(path('out/a.wav'), 'old');
    expect(await pass('a.wav b.wav --out-dir out --no-clobber')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot write out/a.wav: it exists, and is kept'),
    });
    expect([read('out/a.wav').toString(), read('out/b.wav')]).toEqual(['old', second]);
  });

  it('is kept with --no-clobber even if it appears during the work', async () => {
    const { start, path, read, list } = workspace();
    const { child, ended } = start(['denoise', '-', 'out.wav', '-n']);
    child.stdin.write(first.subarray(0, 1000));
    await expect.poll(() => list().length, { timeout: 60_000 }).toBe(1);
    writeFileSync(path('out.wav'), 'new');
    child.stdin.end(first.subarray(1000));
    expect([(await ended).status, list(), read('out.wav').toString()]).toEqual([1, ['out.wav'], 'new']);
  });
});

describe('on Windows', () => {
  const WINDOWS = "Object.defineProperty(process, 'platform', { value: 'win32' })";

  it('wildcards are expanded, but never into an OUT', async () => {
    const { pass, path, read } = studio();
    writeFileSync(path('[c] (1).WAV'), first);
    writeFileSync(path('awav'), first);
    expect(await pass('?.wav ./[c]*.wav --out-dir out', WINDOWS)).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(path('out')).sort()).toEqual(['[c] (1).WAV', 'a.wav', 'b.wav']);
    expect(await pass('?.wav', WINDOWS)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"?.wav" matches 2 files; many files need --out-dir'),
    });
    expect(read('b.wav').equals(second)).toBe(true);
  });

  it('a disk on which the system cannot resolve paths is read and written', async () => {
    const { pass, read } = studio();
    const virtualDisk = `import fs from 'node:fs';
      fs.realpathSync.native = () => { throw Object.assign(new Error('EISDIR'), { code: 'EISDIR' }) }`;
    expect(await pass('a.wav c.wav', virtualDisk)).toMatchObject({ status: 0, stderr: '' });
    expect(read('c.wav').equals(first)).toBe(true);
  });
});
