import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, it } from 'vitest';
import { joined, RATE, snr, tone } from '../../support/signals.js';
import { WITHOUT_FFMPEG, workspace } from './command.js';
import { decode, distance } from './decode.js';
import { HAS_FFMPEG, PICTURE, tools } from './ffmpeg.js';
import { bytes, chunk, exactSamples, lena, samplesOf, wav } from './files.js';

const glide = (from: number) => tone({ hz: (time) => from + 200 * time, seconds: 0.7003, sampleRate: RATE });
const music = [glide(150), glide(400)];
const exact = [exactSamples(5001, 24, 1), exactSamples(5001, 24, 2)];
const OK = { status: 0, stdout: Buffer.alloc(0), stderr: '' };
const oneLine = (pattern: string) => ({
  status: 1,
  stderr: expect.stringMatching(`^kalmonic: [^\n]*${pattern}[^\n]*\n$`),
});

function studio(files = {}) {
  const space = workspace({
    'music.wav': wav(music, { rate: RATE }),
    'exact.wav': wav(exact, { rate: RATE, bits: 24 }),
    ...files,
  });
  const pass = (...args: string[]) => space.run(['denoise', '--bypass', '--yes', ...args]);
  return { ...space, ...tools(space.folder), pass };
}

describe.runIf(HAS_FFMPEG)('with ffmpeg', () => {
  it('reads every lossless format exactly, at its own depth', async () => {
    const { ffmpeg, pass, read } = studio();
    ffmpeg(
      '-i exact.wav -c alac a.m4a -c pcm_s24be b.aiff -c pcm_s24le c.caf -c pcm_s24le d.w64 -c flac e.mkv -c pcm_s24le f.mov',
    );
    const names = ['a.m4a', 'b.aiff', 'c.caf', 'd.w64', 'e.mkv', 'f.mov'];
    expect(await pass(...names, '--out-dir', 'out', '--format', 'wav')).toEqual(OK);
    for (const name of names) {
      const { channels, format } = await decode(read(`out/${name[0]}.wav`));
      expect([name, distance(channels, exact), format.samples.bits]).toEqual([name, 0, 24]);
    }
  });

  it("reads lossy formats aligned with the original, and AAC at the original's length", async () => {
    const { ffmpeg, pass, read } = studio();
    ffmpeg('-i music.wav -movie_timescale 48000 a.m4a -live 1 b.webm -c adpcm_ima_wav c.wav -c adpcm_ms d.wav');
    expect(await pass('a.m4a', 'b.webm', 'c.wav', 'd.wav', '--out-dir', 'out', '--format', 'wav')).toEqual(OK);
    for (const name of 'abcd') expect(snr(samplesOf(read(`out/${name}.wav`), 1), music[1])).toBeGreaterThan(15);
    expect(samplesOf(read('out/a.wav')).length).toBe(music[0].length);
  });

  it.each(['flac', 'aiff', 'caf', 'w64', 'mka'])('writes %s exactly', async (format) => {
    const { pass, decoded } = studio();
    expect(await pass('exact.wav', `out.${format}`)).toEqual(OK);
    const found = decoded(`out.${format}`, 2).map((samples) =>
      samples.subarray(0, format === 'w64' ? 5001 : undefined),
    );
    expect(distance(found, exact)).toBe(0);
  });

  it.each(Object.entries({ MP3: 'mp3', ogg: 'vorbis', opus: 'opus', m4a: 'aac', webm: 'opus' }))(
    'writes .%s as %s, aligned to the sample',
    async (format, codec) => {
      const { pass, decoded, probe, read } = studio();
      expect(await pass('music.wav', `out.${format}`)).toEqual(OK);
      expect(probe(`out.${format}`).streams.map(({ codec_name }) => codec_name)).toEqual([codec]);
      const [, found] = decoded(`out.${format}`, 2);
      expect(snr(found, music[1])).toBeGreaterThan(
        Math.max(15, snr(found.subarray(1), music[1]), snr(joined(new Float32Array(1), found), music[1])),
      );
      await pass(`out.${format}`, 'back.wav');
      expect(samplesOf(read('back.wav')).length).toBe(music[0].length);
    },
  );

  it('keeps ALAC as ALAC, and every channel of 5.1 in its place', async () => {
    const six = [200, 300, 400, 60, 500, 600].map((hz) => tone({ hz, seconds: 0.5, partials: [0.2] }));
    const { ffmpeg, pass, probe, decoded, read } = studio({ 'six.wav': wav(six, { rate: RATE, speakers: 0x60f }) });
    ffmpeg('-i exact.wav -c alac in.m4a');
    await pass('in.m4a', 'out.m4a');
    expect([probe('out.m4a').streams[0].codec_name, distance(decoded('out.m4a', 2), exact)]).toEqual(['alac', 0]);
    for (const name of ['six.opus', 'six.ogg', 'six.m4a']) {
      expect([await pass('six.wav', name), await pass(name, 'back.wav')]).toEqual([OK, OK]);
      six.forEach((samples, channel) => expect(snr(samplesOf(read('back.wav'), channel), samples)).toBeGreaterThan(10));
    }
    expect((await pass('six.wav', 'six.mp3')).stderr).toMatch(/6 channels were mixed to 2/);
  });

  it('encodes what ffprobe cannot open, and keeps each of three microphones whole', async () => {
    const three = wav([...music, glide(900)], { rate: RATE });
    const { pass, decoded } = studio({ 'three.wav': three.fill(0, 36, 44) });
    expect(await pass('three.wav', 'out.m4a')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^[^\n]*never finished[^\n]*\n$/),
    });
    expect(snr(decoded('out.m4a', 3)[2], glide(900))).toBeGreaterThan(10);
  });

  it('reads any format from a pipe, and writes any format to one', async () => {
    const { ffmpeg, run, read, decoded, path } = studio();
    ffmpeg('-i exact.wav -c alac in.m4a');
    const { stdout, status } = await run(['denoise', '-', '-', '--bypass', '--format', 'flac'], read('in.m4a'));
    writeFileSync(path('out.flac'), stdout);
    expect([status, distance(decoded('out.flac', 2), exact)]).toEqual([0, 0]);
  });

  it('never treats a file name as an option, a protocol or a pattern', async () => {
    const { ffmpeg, run, read, list, path } = studio();
    ffmpeg('-i music.wav in.m4a');
    const names = ['-y.m4a', 'concat:a|b.m4a', 'pipe:0', `$(x) "%d" '☕\n.m4a`];
    for (const name of names) writeFileSync(path(name), read('in.m4a'));
    const before = list();
    for (const name of names) expect(await run(['denoise', '-q', '--', name, `${name}.flac`])).toEqual(OK);
    expect(list()).toEqual([...before, ...names.map((name) => `${name}.flac`)].sort());
  });

  it('does not open the files that a playlist names', async () => {
    const { pass } = studio({ 'list.m4a': "ffconcat version 1.0\nfile 'music.wav'\n" });
    expect(await pass('list.m4a', 'out.wav')).toMatchObject(oneLine('not a known audio format'));
  });

  it('refuses a file that is cut, or has no sound, and leaves nothing behind', async () => {
    const { ffmpeg, pass, read, path, list } = studio();
    ffmpeg('-i music.wav -movflags faststart a.m4a b.m4a c.webm d.aiff e.caf f.w64', `${PICTURE} mute.mp4`);
    const causes = {
      'a.m4a': 'truncated',
      'b.m4a': 'moov atom not found',
      'c.webm': 'truncated',
      'd.aiff': 'truncated',
      'e.caf': 'truncated',
      'f.w64': 'truncated',
    };
    const before = list();
    for (const [name, cause] of Object.entries(causes)) {
      writeFileSync(path(name), read(name).subarray(0, 0.6 * read(name).length));
      expect(await pass(name, 'out.wav')).toMatchObject(oneLine(`${name}: .*${cause}`));
    }
    expect(await pass('mute.mp4', 'out.mp4')).toMatchObject(oneLine('it has no sound track'));
    expect(list()).toEqual(before);
    expect(await pass('a.m4a', 'out.wav', '--allow-truncated')).toMatchObject({ status: 0 });
    expect(samplesOf(read('out.wav')).length).toBeGreaterThan(0.3 * music[0].length);
  });

  it("reports a full disk and ffmpeg's own failures, and keeps the old file", async () => {
    const { shell, path, read, list } = studio({ 'old.flac': 'old' });
    expect(await shell('ulimit -f 10; kalmonic denoise music.wav old.flac')).toMatchObject(
      oneLine('cannot write old.flac: file too large'),
    );
    mkdirSync(path('bin'));
    for (const [script, cause] of [
      ['echo "Unknown encoder" >&2; exit 1', 'ffmpeg failed: Unknown encoder'],
      [
        'cat >/dev/null; echo "Error writing trailer of file:x: No space left on device" >&2',
        'old.flac: no space left on device',
      ],
      ['exit 0', 'ffmpeg failed'],
    ]) {
      writeFileSync(path('bin/ffmpeg'), `#!/bin/sh\n${script}`);
      chmodSync(path('bin/ffmpeg'), 0o755);
      expect(await shell(`PATH=bin${delimiter}$PATH; kalmonic denoise music.wav old.flac`)).toMatchObject(
        oneLine(cause),
      );
    }
    expect([list(), read('old.flac').toString()]).toEqual([['bin', 'exact.wav', 'music.wav', 'old.flac'], 'old']);
  });

  it('trimmed and concatenated files are then read without ffmpeg', async () => {
    const { ffmpeg, read, decoded } = studio();
    ffmpeg(
      '-i music.wav a.flac -ar 44100 b.flac -ac 1 mono.mp3 stereo.mp3',
      '-ss 0.2 -i a.flac -t 0.3 -c copy trimmed.flac',
    );
    const slower = read('b.flac').subarray(read('b.flac').indexOf(Buffer.of(0xff, 0xf8), 8000));
    const files = {
      trimmed: read('trimmed.flac'),
      rates: bytes(read('a.flac'), slower),
      joined: bytes(read('mono.mp3'), read('stereo.mp3')),
    };
    const alone = workspace(files, WITHOUT_FFMPEG);
    const pass = (name: string) => alone.run(['denoise', '--bypass', '--yes', name, 'out.wav']);
    expect(await pass('trimmed')).toMatchObject({ status: 0 });
    expect(distance((await decode(alone.read('out.wav'))).channels, decoded('trimmed.flac', 2))).toBe(0);
    expect(await pass('rates')).toMatchObject(oneLine('sample rate changes at 0.70 s, from 48000 to 44100 Hz'));
    expect(await pass('joined')).toEqual(OK);
    const [mono] = decoded('mono.mp3');
    const wanted = decoded('stereo.mp3', 2).map((samples) => joined(mono, samples));
    expect(distance((await decode(alone.read('out.wav'))).channels, wanted)).toBeLessThan(1e-3);
    expect((await decode(files.joined)).warnings).toEqual([expect.stringMatching(/turns to stereo at 0.7\d s/)]);
  });
});

describe.runIf(HAS_FFMPEG)('metadata', () => {
  const TAGS = { title: 'Café = ☕; #1', artist: '中文', comment: 'two\nlines', album: 'C:\\', date: '2020' };
  const CHAPTERS = [
    [0, 'One'],
    [0.6, '二'],
  ];
  const text = [
    ';FFMETADATA1\ntitle=Café \\= ☕\\; \\#1\nartist=中文\ncomment=two\\\nlines\ndate=2020\nMOOD=calm\nREPLAYGAIN_TRACK_GAIN=-3 dB',
    '[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=6\ntitle=One\n[CHAPTER]\nTIMEBASE=1/10\nSTART=6\nEND=7\ntitle=二\n',
  ].join('\n');

  it('survives a chain of conversions, with a warning for what a format cannot hold', async () => {
    const { ffmpeg, pass, probe, output, read } = studio({ 'tags.txt': text });
    // Noise makes a picture that is larger than an Ogg page.
    ffmpeg(
      '-f lavfi -i color=size=300x300,noise=alls=100 -frames 1 cover.png',
      '-i music.wav -i cover.png -i tags.txt -map 0 -map 1 -map_metadata 2 -metadata album=C:\\ -c:v copy 0.mp3',
    );
    const chain = ['0.mp3', '1.flac', '2.opus', '3.mka', '4.mp3', '5.mp3', '6.m4a', '7.wav'];
    for (const [step, name] of chain.slice(1).entries()) {
      const stderr = name === '6.m4a' ? 'kalmonic: warning: 6.m4a: it cannot hold the tag "MOOD"\n' : '';
      expect(await pass(chain[step], name)).toEqual({ ...OK, stderr });
      const { format, streams, chapters } = probe(name);
      const tags = Object.entries({ ...streams[0].tags, ...format.tags }).map(([key, value]) => [
        key.toLowerCase(),
        value,
      ]);
      expect(Object.fromEntries(tags)).toMatchObject({ ...TAGS, ...(step < 5 && { mood: 'calm' }) });
      expect(Object.fromEntries(tags)).not.toHaveProperty('replaygain_track_gain');
      expect(chapters.map(({ start_time, tags }) => [Number(start_time), tags.title])).toEqual(CHAPTERS);
      expect(output(`-i ${name} -map 0:v -c copy -f image2pipe -`).equals(read('cover.png'))).toBe(true);
    }
    for (const name of ['1.flac', '2.opus']) {
      await pass(name, 'native.wav');
      expect(probe('native.wav').chapters.map(({ start_time, tags }) => [Number(start_time), tags.title])).toEqual(
        CHAPTERS,
      );
      expect(output('-i native.wav -map 0:v -c copy -f image2pipe -').equals(read('cover.png'))).toBe(true);
    }
    expect((await pass('1.flac', 'out.caf')).stderr).toMatch(/cannot hold the cover art and the chapters\n$/);
  });

  it('that only WAV holds is named when it is left out', async () => {
    const { pass } = studio({ 'take.wav': wav(music, { after: [chunk('iXML', '<BWFXML/>')] }) });
    expect((await pass('take.wav', 'out.flac')).stderr).toMatch(/cannot hold the "iXML" chunk\n$/);
  });
});

describe.runIf(HAS_FFMPEG)('--loudness', () => {
  const talk = lena('lena.wav');
  it.each([
    ['-t 4 -af volume=-30dB', 'out.wav', -23],
    ['-t 4 -ac 2 -ar 48000', 'out.flac', -12],
    ['-t 4 -ar 8000', 'out.wav', -14],
    ['-t 4', 'out.m4a', -14],
    ['-t 4 -ac 2', 'out.opus', -10],
  ])('takes speech (%s) to %s at %d LUFS, under -1 dBTP', async (flags, name, target) => {
    const { ffmpeg, run, loudness, list } = studio({ 'talk.wav': talk });
    ffmpeg(`-i talk.wav -map_metadata -1 ${flags} in.wav`);
    const { stderr } = await run(['denoise', 'in.wav', name, '--loudness', String(target)]);
    const { lufs, peak } = loudness(name);
    expect(Math.abs(lufs - target)).toBeLessThanOrEqual(0.3);
    expect(peak).toBeLessThanOrEqual(-1);
    expect(Math.abs(Number(/^[^\n]*; (\S+) LUFS\n$/.exec(stderr)![1]) - lufs)).toBeLessThanOrEqual(0.2);
    expect(list().filter((file) => file.startsWith('.'))).toEqual([]);
  });

  it('leaves silence as it is, and says why', async () => {
    const { run, read } = workspace({ in: wav([new Float32Array(16000)]) });
    expect((await run(['denoise', 'in', 'out', '--loudness', '-16'])).stderr).toMatch(/its level is left as it was/);
    expect(samplesOf(read('out'))).toEqual(new Float32Array(16000));
  });
});

describe('without ffmpeg', () => {
  it.each(Object.entries({ m4a: 'MP4', webm: 'WebM', aiff: 'AIFF', caf: 'CAF' }))(
    'a .%s file is named as %s, with how to install it',
    async (extension, kind) => {
      const { run } = workspace({ in: lena(`lena.${extension}`) }, WITHOUT_FFMPEG);
      expect(await run(['denoise', 'in', 'out.wav'])).toMatchObject(
        oneLine(`in: unsupported: ${kind}.* needs ffmpeg.* install it with`),
      );
    },
  );

  it('only WAV is written', async () => {
    const { run, list } = workspace({ in: wav(music) }, WITHOUT_FFMPEG);
    expect(await run(['denoise', 'in', 'out.flac'])).toMatchObject(oneLine('cannot write out.flac: FLAC needs ffmpeg'));
    expect(list()).toEqual(['in']);
  });
});
