import { describe, expect, it } from 'vitest';
import { RATE } from '../../support/signals.js';
import { workspace } from './command.js';
import { HAS_FFMPEG, PICTURE, tools } from './ffmpeg.js';
import { wav } from './files.js';

/** A clapperboard at 0.6 s. */
const clap = Float32Array.from({ length: 0.9 * RATE }, (_, n) => 0.8 * Math.exp(-(((n - 0.6 * RATE) / 6) ** 2)));

function studio() {
  const space = workspace({
    'clap.wav': wav([clap], { rate: RATE }),
    'words.srt': '1\n00:00:00,200 --> 00:00:00,800\nHello\n',
  });
  const kit = tools(space.folder);
  /** The sample at which the clap is heard, counted from the first frame of the picture. */
  function clapTime(name: string) {
    const [sound] = kit.decoded(name, 1, '-copyts -af aresample=async=1:min_hard_comp=0.002:first_pts=-48000');
    const loudest = sound.reduce((best, sample, at) => (sample > sound[best] ? at : best), 0);
    return loudest - RATE - Math.round(Number(kit.probe(name).streams[0].start_time) * RATE);
  }
  /** The checksum of each packet of a stream. */
  const packets = (name: string, stream: string) =>
    kit
      .output(`-i ${name} -map 0:${stream} -c copy -f framemd5 -`)
      .toString()
      .match(/(?<=^0,.* )\w{32}/gm);
  return { ...space, ...kit, clapTime, packets };
}

describe.runIf(HAS_FFMPEG)('a video', () => {
  it.each([
    ['MP4', '-i clap.wav', 'mp4', 'aac'],
    ['MP4 whose sound starts late', '-itsoffset 0.2501 -i clap.wav', 'mp4', 'aac'],
    ['MOV with PCM', '-itsoffset 0.1 -i clap.wav -c:a pcm_s16le', 'mov', 'pcm_s16le'],
    ['MKV with AAC', '-i clap.wav -c:a aac', 'mkv', 'flac'],
    [
      'MKV with a gap in its sound',
      '-i clap.wav -c:a pcm_s16le -af asetnsamples=480,aselect=lt(t\\,0.195)+gte(t\\,0.295)',
      'mkv',
      'flac',
    ],
    ['WebM with Opus', '-i clap.wav -c:v libvpx', 'webm', 'opus'],
    ['WebM with Vorbis', '-i clap.wav -c:v libvpx -c:a libvorbis', 'webm', 'vorbis'],
  ])('keeps its picture, and its sound in sync to the sample: %s', async (kind, flags, extension, codec) => {
    const { ffmpeg, run, probe, clapTime, packets } = studio();
    const [source, target] = [`in.${extension}`, `out.${extension}`];
    ffmpeg(`${PICTURE} ${flags} ${source}`);
    const gap = 'kalmonic: warning: in.mkv: its sound has a gap of 0.10 s at 0.20 s, which is filled with silence\n';
    const stderr = kind.includes('gap') ? gap : '';
    expect(await run(['denoise', source, target, '--bypass'])).toMatchObject({ status: 0, stderr });
    expect(probe(target).streams[1].codec_name).toBe(codec);
    expect(packets(target, 'v')).toEqual(packets(source, 'v'));
    expect(clapTime(target)).toBe(clapTime(source));
  });

  it.each([
    ['in.ts', '-c:v libx264 -c:a aac'],
    ['in.avi', '-c:v mpeg4 -c:a libmp3lame'],
  ])('in a format that is not written, %s, becomes MKV in a batch', async (source, flags) => {
    const { ffmpeg, run, clapTime, decoded } = studio();
    ffmpeg(`${PICTURE} -i clap.wav ${flags} ${source}`);
    expect(await run(['denoise', source, '--out-dir', '.', '--bypass'])).toMatchObject({ status: 0, stderr: '' });
    expect(decoded('in.mkv')[0].length).toBe(decoded(source)[0].length);
    // Matroska counts milliseconds.
    expect(Math.abs(clapTime('in.mkv') - clapTime(source))).toBeLessThanOrEqual(RATE / 1000);
  });

  it('keeps its other streams, their order and their labels, and cleans the main sound', async () => {
    const { ffmpeg, run, probe, packets } = studio();
    const labels =
      '-metadata:s:a:1 language=deu -disposition:a:0 0 -disposition:a:1 default -metadata com.apple.quicktime.make=X';
    ffmpeg(
      `${PICTURE} -i clap.wav -i words.srt -map 0 -map 1 -map 1 -map 2 -c:s mov_text ${labels} -movflags use_metadata_tags in.mp4`,
    );
    const { stderr } = await run(['denoise', 'in.mp4', 'out.mp4', '-q']);
    expect(stderr).toMatch(/^[^\n]*stream 1 \(aac audio\) is copied as it is\n$/);
    const layout = (name: string) =>
      probe(name).streams.map(({ codec_name, tags, disposition }) => [codec_name, tags?.language, disposition.default]);
    expect(layout('out.mp4')).toEqual(layout('in.mp4'));
    for (const stream of ['0', '1', '3']) expect(packets('out.mp4', stream)).toEqual(packets('in.mp4', stream));
    expect(packets('out.mp4', '2')).not.toEqual(packets('in.mp4', '2'));
    expect(probe('out.mp4').format.tags).toMatchObject({ 'com.apple.quicktime.make': 'X' });

    await run(['denoise', 'in.mp4', 'out.mkv']);
    expect(layout('out.mkv').map(([codec]) => codec)).toEqual(['h264', 'aac', 'flac', 'subrip']);
    expect((await run(['denoise', 'in.mp4', 'out.m4a'])).stderr).toMatch(/cannot hold .*stream 0 \(h264 video\)/);
    expect(await run(['denoise', 'in.mp4', 'out.webm'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^[^\n]*cannot take the picture[^\n]*\n$/),
    });
  });
});
