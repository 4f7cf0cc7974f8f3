/** Opens a file: finds out what it is, how long, and who can decode it. Unless it must, it decodes none of it. */
import { OfflineAudioContext } from 'standardized-audio-context';
import { cut, frameBytes, type AudioFormat } from '../../audio/format.js';
import { describeForeign } from '../../audio/read/describe.js';
import { empty, ForeignError } from '../../audio/read/faults.js';
import { RATE_RANGE_HZ, SIXTEEN_BITS } from '../../audio/read/source.js';
import { attempt } from '../../ui/attempt.js';
import { openPcm, piecesOf } from './pcm-file.js';
import { readSound, type Sound } from './sound.js';
import { sampleFormat, wavBlob } from './wav-blob.js';

/** Its `sound` is the file itself if the browser can play and stream that, and otherwise a WAV copy. */
export interface AudioFile extends Sound {
  readonly name: string;
  readonly original: Blob;
  /** Made on this page, so it is nowhere else. */
  readonly isRecording?: boolean;
}

/** The browser keeps a cleaned file on its disk, and these take 3 GB at 16 bits. */
const MOST_SAMPLES = 1.5e9;
/** A file that cannot be streamed is held whole, and a tab may not survive more than these 800 MB. */
const MOST_HELD = { samples: 200e6, bytes: 2e9 };
/** A file that cannot be made out is taken to be as dense as 32 kbit/s mono at this rate. */
const UNKNOWN = { sampleRate: 48000, framesAByte: 12 };
/** Two counts of a lossy file differ by its padding. By more than this share and a second, one has missed a part. */
const COUNT_SLACK = 0.02;
/** A player that has not opened a local file by now has stalled on it. */
const STALL_MS = 5000;
/** Browsers stall on the long runs of zeros that an unfinished WAV may have. */
const MOST_PADDING_BYTES = 1e6;
const ADVICE = 'The kalmonic command cleans files of any length.';

/** Its message is fit to show. */
class Refusal extends Error {}

interface Measured {
  format: AudioFormat;
  frames: number;
  /** `pcm` is decoded here. Of that, browsers misread the `odd`: rare forms of WAV, and headers that are wrong. */
  kind: 'pcm' | 'odd' | 'coded';
}

const usableRate = (sampleRate: number): number =>
  Math.min(RATE_RANGE_HZ.max, Math.max(RATE_RANGE_HZ.min, Math.round(sampleRate)));

function checkLength(name: string, { sampleRate, channels }: AudioFormat, frames: number, most = MOST_SAMPLES): void {
  const rate = usableRate(sampleRate);
  if (frames * (rate / sampleRate) * channels <= most) return;
  const minutes = Math.floor(most / (60 * rate * channels));
  throw new Refusal(`“${name}” is too long for the page, which takes ${minutes} minutes of this format. ${ADVICE}`);
}

/** Counts the sound without decoding it, and stops at the limit. A header may give no length, or a wrong one. */
async function measure(file: File): Promise<Measured> {
  const signature = await file.slice(0, 4).text();
  const isWav = /^(RIF[FX]|[RB][FW]64)/.test(signature);
  let isOdd = isWav && signature !== 'RIFF';
  const source = await openPcm(file, () => (isOdd = true));
  let { format } = source;
  const isCoded = format.samples === SIXTEEN_BITS;
  // An interrupted recorder's WAV may promise far more than it holds.
  if (!isWav) checkLength(file.name, format, source.frames ?? 0);
  let frames = (!isCoded && (!isWav || attempt(() => source.isWhole?.())) && source.frames) || 0;
  for await (const piece of frames ? [] : piecesOf(source)) {
    frames += piece.frames;
    if (piece.channels && piece.channels > format.channels) format = { ...format, channels: piece.channels };
    checkLength(file.name, format, frames);
  }
  if (frames === 0) throw empty('it holds no sound');
  // A lossy file's header leaves out the encoder's padding, which its packets count.
  if (isCoded && source.frames && Math.abs(frames - source.frames) < format.sampleRate / 2) frames = source.frames;
  const isPadded = file.size - frames * frameBytes(format) > MOST_PADDING_BYTES;
  isOdd ||= frames !== source.frames || format.samples.bytes > 4 || (isWav && isPadded);
  return { format, frames, kind: isCoded ? 'coded' : isOdd ? 'odd' : 'pcm' };
}

async function measureForeign(file: File, error: unknown): Promise<Measured> {
  if (!(error instanceof ForeignError)) throw error;
  const described = await describeForeign(file);
  if (!described && file.size * UNKNOWN.framesAByte > MOST_HELD.samples) throw error;
  const { sampleRate = UNKNOWN.sampleRate, channels = 1, frames = 0, bits = 16 } = described ?? {};
  const samples = sampleFormat(bits > 24 ? 32 : bits > 16 ? 24 : 16);
  return { format: { sampleRate, channels, samples }, frames, kind: 'coded' };
}

async function streamed(sound: File, { format, frames, kind }: Measured): Promise<Sound | undefined> {
  if (kind !== 'coded') return { sound, decoder: 'pcm', format, frames };
  const found = await (await import('./media-file.js')).probeMedia(sound);
  if (!found || found.channels < format.channels) return undefined;
  const { sampleRate, channels, seconds } = found;
  // mediabunny reads only the first stream of a chained Ogg file.
  if (frames / format.sampleRate > seconds * (1 + COUNT_SLACK) + 1) return undefined;
  const { samples } = format;
  return {
    sound,
    decoder: 'codec',
    format: { sampleRate, channels, samples },
    frames: Math.round(Math.min(seconds, frames / format.sampleRate || Infinity) * sampleRate),
  };
}

/** The browser resamples what it decodes to the rate of the context, and does not say what the rate was. */
async function decodedWhole(file: File, { format, frames }: Measured): Promise<Sound> {
  checkLength(file.name, format, frames, MOST_HELD.samples);
  if (file.size > MOST_HELD.bytes) throw new Refusal(`“${file.name}” is over the 2 GB that the page takes. ${ADVICE}`);
  const sampleRate = usableRate(format.sampleRate);
  const buffer = await new OfflineAudioContext(1, 1, sampleRate).decodeAudioData(await file.arrayBuffer());
  const whole = Array.from({ length: buffer.numberOfChannels }, (_, channel) => buffer.getChannelData(channel));
  const seconds = Array.from({ length: Math.ceil(buffer.duration) }, (_, at) =>
    cut(whole, at * sampleRate, (at + 1) * sampleRate),
  );
  const copy = { sampleRate, channels: whole.length, samples: format.samples };
  return { sound: await wavBlob(seconds, copy), decoder: 'pcm', format: copy, frames: buffer.length };
}

function canPlay(file: Blob): Promise<boolean> {
  const url = URL.createObjectURL(file);
  return new Promise<boolean>((resolve) => {
    const [onloadedmetadata, onerror] = [true, false].map((answer) => () => resolve(answer));
    Object.assign(new Audio(), { preload: 'metadata', onloadedmetadata, onerror, src: url });
    setTimeout(onerror, STALL_MS);
  }).finally(() => URL.revokeObjectURL(url));
}

async function copied(sound: Sound): Promise<Sound> {
  const { sampleRate, channels, speakers, samples } = sound.format;
  const bits = samples.bits > 24 ? 32 : samples.bits > 16 ? 24 : 16;
  const format = { sampleRate, channels, speakers, samples: sampleFormat(bits) };
  const { blocks, chunks } = await readSound(sound);
  return { sound: await wavBlob(blocks, format, chunks), decoder: 'pcm', format, frames: sound.frames };
}

async function read(file: File): Promise<Sound> {
  const measured = await measure(file).catch((error) => measureForeign(file, error));
  checkLength(file.name, measured.format, measured.frames);
  const sound = await streamed(file, measured);
  if (!sound || usableRate(sound.format.sampleRate) !== sound.format.sampleRate) return decodedWhole(file, measured);
  return measured.kind !== 'odd' && (await canPlay(file)) ? sound : copied(sound);
}

/** Opens WAV, FLAC, and any format that the browser can decode. It rejects with a message that is fit to show. */
export async function openAudioFile(file: File): Promise<AudioFile> {
  if (file.size === 0) throw new Error(`“${file.name}” is empty.`);
  try {
    return { name: file.name, original: file, ...(await read(file)) };
  } catch (cause) {
    if (cause instanceof Refusal) throw cause;
    const detail = /^(?:damaged|unsupported|empty|truncated): (.*)/.exec((cause as Error | null)?.message ?? '')?.[1];
    const fault = `is damaged, or not audio that this browser can read${detail ? ` (${detail})` : ''}`;
    throw new Error(`“${file.name}” ${fault}. Try WAV, FLAC or MP3.`, { cause });
  }
}
