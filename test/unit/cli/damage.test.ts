import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fromDecibels, RATE, snr, tone } from '../../support/signals.js';
import { workspace } from './command.js';
import { cutShort, jump, overwritten, renamed } from './faulty.js';
import { HAS_FFMPEG, PICTURE, tools } from './ffmpeg.js';
import { samplesOf, wav } from './files.js';

const [low, high] = [150, 900].map((from) => tone({ hz: (time) => from + 200 * time, seconds: 1, sampleRate: RATE }));

function studio(files = {}) {
  const space = workspace({ 'low.wav': wav([low], { rate: RATE }), 'high.wav': wav([high], { rate: RATE }), ...files });
  return {
    ...space,
    ...tools(space.folder),
    pass: (...args: string[]) => space.run(['denoise', '--bypass', ...args]),
    spoil: (name: string, how: (file: Buffer) => Buffer) => writeFileSync(space.path(name), how(space.read(name))),
    /** Runs the command with an ffmpeg whose `script` may call the real one as `$real`. */
    withFfmpeg(script: string, line: string) {
      const real = execFileSync('sh', ['-c', 'command -v ffmpeg']).toString().trim();
      mkdirSync(space.path('bin'), { recursive: true });
      writeFileSync(space.path('bin/ffmpeg'), `#!/bin/bash\nreal='${real}'\n${script}`, { mode: 0o755 });
      return space.shell(`PATH=bin:$PATH; kalmonic denoise --bypass ${line}`);
    },
  };
}

describe.runIf(HAS_FFMPEG)('through ffmpeg', () => {
  it.each([
    ['damaged', ['a.mka', 'b.wv', 'c.tta'], overwritten],
    ['truncated', ['a.wma', 'b.aac', 'c.ac3', 'd.wv', 'e.tta', 'f.mka'], cutShort],
  ])('a %s file is refused, and a whole one is not', async (kind, names, how) => {
    const { ffmpeg, pass, spoil, list } = studio();
    ffmpeg(
      `-stream_loop 2 -i low.wav ${names.map((name) => (name.endsWith('mka') ? `-c flac ${name}` : name)).join(' ')}`,
    );
    expect(await pass(...names, '--out-dir', 'whole', '--format', 'wav')).toMatchObject({ status: 0, stderr: '' });
    for (const name of names) spoil(name, (file) => how(file));
    const before = list();
    const { status, stderr } = await pass(...names, '--out-dir', '.', '--format', 'wav');
    for (const name of names) expect(stderr).toContain(`${name}: ${kind}: `);
    expect([status, list()]).toEqual([1, before]);
  });

  it('a gap is filled with a warning, and a jump past the limit is refused before anything is written', async () => {
    const { ffmpeg, pass, read } = studio();
    ffmpeg(`-i low.wav ${jump(2)} gap.webm ${jump(100000)} jump.webm -af asetpts=PTS*5000 sparse.webm`);
    expect(await pass('gap.webm', 'out.wav')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^[^\n]*gap.webm: its sound has a gap of 2.0\d s at 0.5\d s[^\n]*\n$/),
    });
    expect(samplesOf(read('out.wav')).length / RATE).toBeCloseTo(3, 1);
    const causes = { 'jump.webm': 'jump by 100000 s', 'sparse.webm': 'add up to more than 60 minutes' };
    for (const [name, cause] of Object.entries(causes)) {
      expect(await pass(name, '-')).toEqual({
        status: 1,
        stdout: Buffer.alloc(0),
        stderr: expect.stringContaining(cause),
      });
    }
  });

  it('a track that it does not know is left out with a warning, and a timecode is kept', async () => {
    const { ffmpeg, pass, read, path, probe } = studio();
    ffmpeg(`${PICTURE} -i low.wav -map 0 -map 1 -map 1 -timecode 01:00:00:00 in.mov`);
    writeFileSync(path('apac.mov'), renamed(read('in.mov'), { mp4a: 'apac', esds: 'dapa' }));
    writeFileSync(path('mebx.mov'), renamed(read('in.mov'), { mhlrtmcd: 'mhlrmeta', tmcd: 'mebx' }));
    for (const [name, tags] of Object.entries({ apac: 'avc1 mp4a tmcd', mebx: 'avc1 mp4a mp4a' })) {
      const { status, stderr } = await pass(`${name}.mov`, `${name}-out.mov`);
      expect([status, stderr]).toEqual([0, expect.stringMatching(`cannot copy stream . .*${name}.* left out`)]);
      expect(probe(`${name}-out.mov`).streams.map((stream) => stream.codec_tag_string)).toEqual(tags.split(' '));
    }
  });

  it('sound past full scale goes to a lossy format with a warning, and with none after --loudness', async () => {
    const loud = tone({ hz: 440, seconds: 0.5, sampleRate: RATE, partials: [fromDecibels(21)] });
    const { pass } = studio({ 'loud.wav': wav([loud], { rate: RATE, bits: 32, float: true }) });
    expect((await pass('loud.wav', 'a.m4a')).stderr).toMatch(/warning: a.m4a: its peaks reach \+21.0 dBFS/);
    expect(await pass('loud.wav', 'b.m4a', '--loudness', '-16', '-q')).toMatchObject({ status: 0, stderr: '' });
  });

  it('--track chooses the sound that is cleaned, and the others keep their place', async () => {
    const { ffmpeg, run, pass, read, decoded } = studio();
    ffmpeg(`${PICTURE} -i low.wav -i high.wav -map 0 -map 1 -map 2 -c:a flac in.mkv`);
    const { stderr } = await run(['denoise', 'in.mkv', 'out.mkv', '--track', '2', '--listen', 'removed', '--mix', '0']);
    expect(stderr).toMatch(/only sound track 2 is cleaned.* stream 1 \(flac audio\) is copied/);
    expect(snr(decoded('out.mkv')[0], low)).toBeGreaterThan(60);
    expect(snr(decoded('out.mkv', 1, '-map 0:a:1')[0], high)).toBeLessThan(10);
    await pass('in.mkv', 'second.wav', '--track', '2');
    expect(snr(samplesOf(read('second.wav')), high)).toBeGreaterThan(60);
    for (const [name, track] of Object.entries({ 'in.mkv': 3, 'low.wav': 2 })) {
      expect(await run(['pitch', name, '--track', String(track)])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(`it has no sound track ${track}, only ${track - 1}`),
      });
    }
  });

  it('Ogg is written as Opus, with a warning, where there is no libvorbis', async () => {
    const { withFfmpeg, probe } = studio();
    const script = `[[ $* == *libvorbis* ]] && exit 1
      if [[ $* == *-encoders* ]]; then "$real" "$@" | grep -v libvorbis; else exec "$real" "$@"; fi`;
    expect(await withFfmpeg(script, 'low.wav out.ogg')).toMatchObject({
      status: 0,
      stderr: 'kalmonic: warning: out.ogg: this ffmpeg has no libvorbis, so its sound is Opus\n',
    });
    expect(probe('out.ogg').streams[0].codec_name).toBe('opus');
  });

  it.each([
    ['-af atrim=end=0.5', 'the result has 0.50 s of sound, not 1.00 s'],
    ['-vn', 'the result lacks the picture'],
  ])('a result that has lost something (%s) is not kept', async (fault, cause) => {
    const { ffmpeg, withFfmpeg, list } = studio();
    ffmpeg(`${PICTURE} -i low.wav -c:a flac in.mkv`);
    const script = `[[ $* == *pipe:0* ]] && set -- "\${@:1:$#-1}" ${fault} "\${!#}"\nexec "$real" "$@"`;
    expect(await withFfmpeg(script, 'in.mkv out.mkv')).toMatchObject({
      status: 1,
      stderr: `kalmonic: cannot write out.mkv: ${cause}\n`,
    });
    expect(list()).toEqual(['bin', 'high.wav', 'in.mkv', 'low.wav']);
  });
});
