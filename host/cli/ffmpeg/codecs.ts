// How the cleaned sound is encoded.
import { FLOAT_SAMPLES, type AudioFormat, type SampleFormat } from '../../audio/format.js';
import { surroundSpeakers } from '../../audio/read/source.js';
import type { Codec, Container } from './containers.js';
import type { Stream } from './probe.js';
import { outputOf } from './run.js';

/** Bit rates and qualities at which re-encoding is nearly transparent. */
const AAC_BPS_PER_CHANNEL = 96_000;
const OPUS_BPS_PER_CHANNEL = 80_000;
const MP3_QUALITY = 2;
const VORBIS_QUALITY = 6;
const MIN_CHANNELS_WITH_LFE = 6;
const OPUS_RATE_HZ = 48000;
const [OPUS_SURROUND, OPUS_UNRELATED] = [1, 255];
/** Lossy codecs have one kind of 5.0 and of 5.1, whether its surrounds are at the sides or at the back. */
const SIDES_AS_BACKS = new Map([
  [0x607, 0x37],
  [0x60f, 0x3f],
]);

export interface Encoding {
  readonly codec: Codec;
  readonly isLossy: boolean;
  readonly warnings: readonly string[];
  /** What ffmpeg is fed. Rounding and clipping are ours, so a lossless file has the very samples that a WAV would. */
  readonly format: AudioFormat;
  /** ffmpeg's encoder, and its options without their stream. */
  readonly options: Record<string, string | number>;
}

const integer = (bits: number): SampleFormat => ({ encoding: 'integer', bytes: bits / 8, bits });

function lossless(codec: Codec, { encoding, bytes }: SampleFormat): [SampleFormat, Encoding['options']] {
  if (codec === 'flac' || codec === 'alac') return [integer(bytes > 2 ? 24 : 16), { c: codec }];
  const samples = encoding === 'float' ? FLOAT_SAMPLES : integer(8 * Math.max(2, bytes));
  return [samples, { c: `pcm_${encoding === 'float' ? 'f' : 's'}${samples.bits}${codec.slice(-2)}` }];
}

function lossy(codec: Codec, { channels, speakers }: AudioFormat, source?: Stream): Encoding['options'] | undefined {
  const sourceBps = (source?.codec_name === codec && Number(source.bit_rate)) || 0;
  if (codec === 'aac') return { c: 'aac', b: Math.max(sourceBps, channels * AAC_BPS_PER_CHANNEL) };
  if (codec === 'mp3') return { c: 'libmp3lame', q: MP3_QUALITY };
  if (codec === 'vorbis') return { c: 'libvorbis', q: VORBIS_QUALITY };
  if (codec !== 'opus') return undefined;
  const family = speakers && speakers === surroundSpeakers(channels) ? OPUS_SURROUND : OPUS_UNRELATED;
  const layout = channels > 2 && { mapping_family: family };
  return { c: 'libopus', b: channels * OPUS_BPS_PER_CHANNEL, ar: OPUS_RATE_HZ, ...layout };
}

/** Homebrew's ffmpeg has no libvorbis. */
const encodesVorbis = async (): Promise<boolean> => (await outputOf('ffmpeg', ['-encoders'])).includes(' libvorbis ');

export async function chooseEncoding({ codecs }: Container, given: AudioFormat, source?: Stream): Promise<Encoding> {
  const family = source?.codec_name?.replace(/^pcm_.*/, 'pcm-le');
  let codec = codecs.find((name) => name === family) ?? codecs[0];
  const warnings: string[] = [];
  if (codec === 'vorbis' && !(await encodesVorbis())) {
    codec = 'opus';
    warnings.push('this ffmpeg has no libvorbis, so its sound is Opus');
  }
  const { sampleRate, channels } = given;
  const speakers = channels > 2 ? given.speakers : undefined;
  const format = {
    sampleRate,
    channels,
    samples: FLOAT_SAMPLES,
    speakers: SIDES_AS_BACKS.get(speakers ?? 0) ?? speakers,
  };
  const options = lossy(codec, format, source);
  if (options) {
    if (speakers || !['aac', 'vorbis'].includes(codec)) return { codec, isLossy: true, format, options, warnings };
    // Left to guess, ffmpeg would take the last of three microphones for an LFE channel too.
    const labelled = { ...format, speakers: surroundSpeakers(channels) };
    if (channels >= MIN_CHANNELS_WITH_LFE)
      warnings.push('its fourth channel is taken for a subwoofer, and may keep only its bass');
    return { codec, isLossy: true, format: labelled, options, warnings };
  }
  const [samples, exact] = lossless(codec, given.samples);
  return { codec, isLossy: false, format: { ...format, samples, speakers }, options: exact, warnings };
}
