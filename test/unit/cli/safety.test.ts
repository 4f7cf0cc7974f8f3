import { chmodSync, existsSync, linkSync, lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { whiteNoise } from '../../support/signals.js';
import { WITHOUT_FFMPEG, workspace } from './command.js';
import { chunksOf, lena, samplesOf, wav } from './files.js';
import { flac } from './flac-files.js';

const noise = whiteNoise(80_000, 0.1);
const file = wav([noise]);
const OLD = Buffer.from('an earlier result');
const failure = (pattern: RegExp, status = 1) => ({
  status,
  stdout: Buffer.alloc(0),
  stderr: expect.stringMatching(pattern),
});

describe('the input', () => {
  it('is never overwritten, by any name', async () => {
    const { run, shell, path, read } = workspace({ 'in.wav': file });
    symlinkSync('in.wav', path('soft.wav'));
    linkSync(path('in.wav'), path('hard.wav'));
    const refusal = failure(/^kalmonic: cannot write .*: it is the same file as the input/);
    for (const name of ['./in.wav', 'soft.wav', 'hard.wav'])
      expect(await run(['denoise', 'in.wav', name])).toEqual(refusal);
    for (const script of ['denoise - in.wav <in.wav', 'denoise in.wav - 1<>in.wav', 'pitch in.wav >>in.wav']) {
      expect(await shell(`kalmonic ${script}`)).toEqual(refusal);
    }
    expect(read('in.wav').equals(file)).toBe(true);
  });

  it.each([
    ['empty', '', /^kalmonic: in: empty: it has 0 bytes\n$/],
    ['only a header', wav([noise.subarray(0, 0)]), /empty: it has a header, but no audio/],
    ['a cut WAV', file.subarray(0, -2), /truncated: the header promises 160000 bytes of audio, but only 159998/],
    ['a cut FLAC', lena('lena.flac').subarray(0, -100_000), /truncated/],
    ['text', 'hello', /unsupported: not a known audio format/],
  ])('that is %s is refused before anything is written', async (_, contents, message) => {
    const { run } = workspace({ in: contents });
    expect(await run(['denoise', 'in', '-'])).toEqual(failure(message));
    expect(await run(['pitch', 'in'])).toEqual(failure(message));
  });

  it('is used as far as it goes with --allow-truncated', async () => {
    const { run, read } = workspace({
      a: file.subarray(0, 44 + 2001),
      b: flac([noise.subarray(0, 1400)]).subarray(0, -9),
    });
    for (const name of ['a', 'b']) {
      const result = await run(['denoise', name, 'out', '--allow-truncated']);
      expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning: .: truncated/) });
      expect(samplesOf(read('out')).length).toBe(1000);
    }
  });

  it('is refused while its pipe is still open', async () => {
    const { child, ended } = workspace({}, WITHOUT_FFMPEG).start(['pitch', '-']);
    child.stdin.write(lena('lena.aiff').subarray(0, 100));
    expect(await ended).toEqual(failure(/standard input: unsupported: AIFF/));
  });

  it('is reported with its name escaped when it cannot be opened', async () => {
    const { run } = workspace();
    expect(await run(['pitch', 'a\x1b[2J\nb'])).toEqual(
      failure(/^kalmonic: a\\x1b\[2J\\x0ab: no such file or directory\n$/),
    );
    expect(await run(['pitch', '.'])).toEqual(failure(/it is a directory/));
  });
});

describe('the output', () => {
  it('is untouched when a pipe breaks off', async () => {
    const { run, read, list } = workspace({ old: OLD });
    for (const name of ['old', 'new'])
      expect(await run(['denoise', '-', name], file.subarray(0, -2))).toEqual(failure(/truncated/));
    expect([list(), read('old')]).toEqual([['old'], OLD]);
  });

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('is untouched after %s', async (signal) => {
    const { start, read, list } = workspace({ old: OLD });
    const { child, ended } = start(['denoise', '-', 'old']);
    child.stdin.write(file.subarray(0, 100_000));
    await expect.poll(() => list().length, { timeout: 60_000 }).toBe(2);
    child.kill(signal);
    expect([(await ended).status, list(), read('old')]).toEqual([signal, ['old'], OLD]);
  });

  it('is untouched when there is no room for it', async () => {
    const { shell, read, list } = workspace({ in: file, old: OLD });
    expect(await shell('ulimit -f 50; kalmonic denoise in old')).toEqual(failure(/cannot write old: file too large/));
    expect([list(), read('old')]).toEqual([['in', 'old'], OLD]);
    expect(await shell('ulimit -f 1; kalmonic pitch in >csv')).toEqual(failure(/standard output: file too large/));
  });

  it('is untouched when memory runs out', async () => {
    const { start, read, list } = workspace({ in: file, old: OLD });
    // Each runs in the process that does the work, once the temporary output file exists.
    const exhaust = {
      heap: 'for (const all = []; ; ) all.push(new Array(1e5).fill(0.5))',
      buffers: 'new ArrayBuffer(2 ** 52)',
      system: "process.kill(process.pid, 'SIGKILL')",
    };
    for (const script of Object.values(exhaust)) {
      const preload = `WebAssembly.Instance = function () { ${script} }`;
      const { ended } = start(['denoise', 'in', 'old'], preload, ['--max-old-space-size=48']);
      expect(await ended).toEqual(failure(/^kalmonic: in: (out of memory|.* memory ran out)\n$/));
      expect([list(), read('old')]).toEqual([['in', 'old'], OLD]);
    }
  });

  it.runIf(existsSync('/dev/full'))('reports a full device', async () => {
    const { shell } = workspace({ in: file });
    for (const script of ['denoise in /dev/full', 'pitch in >/dev/full']) {
      expect(await shell(`kalmonic ${script}`)).toEqual(failure(/no space left on device/));
    }
  });

  it('fails for denoise when its pipe closes, and ends quietly for pitch', async () => {
    const { start } = workspace({ in: file });
    const closed = (args: string[]) => {
      const { child, ended } = start(args);
      child.stdout.destroy();
      return ended;
    };
    expect(await closed(['denoise', 'in', '-'])).toEqual(failure(/the pipe was closed by its reader\n$/));
    expect(await closed(['pitch', 'in'])).toMatchObject({ status: 0, stderr: '' });
  });

  it('is written through links, and keeps the permissions of the file that it replaces', async () => {
    const { run, path, read } = workspace({ in: file, old: OLD });
    chmodSync(path('old'), 0o640);
    symlinkSync('old', path('link'));
    symlinkSync('new', path('dangling'));
    for (const name of ['link', 'dangling']) {
      await run(['denoise', 'in', name]);
      expect(lstatSync(path(name)).isSymbolicLink()).toBe(true);
    }
    expect([statSync(path('old')).mode & 0o777, read('old').length, read('new').length]).toEqual([
      0o640,
      file.length,
      file.length,
    ]);
  });

  it('and the input may be named pipes', async () => {
    const { shell, read } = workspace({ in: file });
    await shell('mkfifo a b; cat in >a & cat b >out & kalmonic denoise a b; wait; test -p b');
    expect(chunksOf(read('out')).data.length).toBe(2 * noise.length);
  });

  it("and the input may be the shell's open files", async () => {
    const { shell, read } = workspace({ in: file });
    await shell('kalmonic denoise /dev/fd/3 /dev/stdout 3<in >out');
    expect(samplesOf(read('out')).length).toBe(noise.length);
  });

  it('may have any name that the system allows', async () => {
    const [source, target] = ['-é $(x) "100%"\n', `-${'☕'.repeat(83)}.wav`];
    const { run, list } = workspace({ [source]: file });
    await run(['denoise', '--', source, target]);
    expect(list()).toEqual([source, target]);
  });

  it('is refused if it is a folder, has no folder, or is named for a format that is not written', async () => {
    const { run, path, list } = workspace({ in: file });
    mkdirSync(path('folder'));
    expect(await run(['denoise', 'in', 'folder'])).toEqual(failure(/cannot write folder: it is a directory/));
    expect(await run(['denoise', 'in', 'no/out.wav'])).toEqual(failure(/no such file or directory/));
    expect(await run(['denoise', 'in', 'out.WMA'])).toEqual(failure(/the formats that are written are wav, flac/, 2));
    expect(list()).toEqual(['folder', 'in']);
  });
});
