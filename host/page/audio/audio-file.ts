import { AudioBuffer, OfflineAudioContext, type IAudioBuffer } from 'standardized-audio-context';
import type { SampleFormat } from '../../audio/format.js';
import { ByteReader, textAt } from '../../audio/read/byte-reader.js';
import { describeForeign, type Description } from '../../audio/read/describe.js';
import { ForeignError, TruncatedError } from '../../audio/read/faults.js';
import { openAudio } from '../../audio/read/open.js';
import { RATE_RANGE_HZ, type Piece, type Source } from '../../audio/read/source.js';
import { sampleFormat } from './wav-blob.js';

export interface AudioFile {
  readonly name: string;
  /** At the file's own sample rate, with all of its channels. */
  readonly buffer: IAudioBuffer;
  /** A WAV sample format that loses nothing of it. */
  readonly samples: SampleFormat;
}

/** The page holds a file whole, and a tab may not survive more than these 800 MB. */
const MOST_SAMPLES = 200e6;
/** What a browser can be handed in one piece. */
const MOST_BYTES = 2e9;
/** A file that cannot be made out is taken to be as dense as 32 kbit/s mono at this rate. */
const UNKNOWN = { sampleRate: 48000, framesAByte: 12 };
const READ_BYTES = 1 << 20;
const ADVICE = 'The kalmonic command cleans files of any length.';

/** Its message is fit to show. */
class Refusal extends Error {}

async function* bytesOf(file: Blob): AsyncIterator<Uint8Array> {
  for (let at = 0; at < file.size; at += READ_BYTES) {
    yield new Uint8Array(await file.slice(at, at + READ_BYTES).arrayBuffer());
  }
}

const open = (file: File): Promise<Source> =>
  openAudio(new ByteReader(bytesOf(file), file.size), { warn: () => {}, takesAnyRate: true });

/** A file that breaks off gives the sound that it has, as it would in a player. */
async function* piecesOf({ pieces }: Source): AsyncIterable<Piece> {
  try {
    yield* pieces;
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
  }
}

const usableRate = (sampleRate: number): number =>
  Math.min(RATE_RANGE_HZ.max, Math.max(RATE_RANGE_HZ.min, Math.round(sampleRate)));

function checkLength({ name }: File, { sampleRate, channels, frames }: Description): void {
  const rate = usableRate(sampleRate);
  if (frames * (rate / sampleRate) * channels <= MOST_SAMPLES) return;
  const minutes = Math.floor(MOST_SAMPLES / (60 * rate * channels));
  throw new Refusal(`“${name}” is too long for the page, which takes ${minutes} minutes of this format. ${ADVICE}`);
}

/** Counts the sound without decoding it, and stops at the limit. A header may give no length, or a wrong one. */
async function measure(file: File, isWav: boolean): Promise<Description> {
  const source = await open(file);
  const { sampleRate, channels, samples } = source.format;
  const found = { sampleRate, channels, bits: samples.bits, frames: 0 };
  // An interrupted recorder's WAV may promise far more than it holds.
  if (!isWav) checkLength(file, { ...found, frames: source.frames ?? 0 });
  for await (const piece of piecesOf(source)) {
    found.frames += piece.frames;
    found.channels = Math.max(found.channels, piece.channels ?? 0);
    checkLength(file, found);
  }
  return found;
}

/** Browsers refuse some forms of WAV, misread others, and stall on the zeros of an unfinished one. */
async function decodeWav(file: File, { sampleRate, channels, frames }: Description): Promise<IAudioBuffer> {
  const buffer = new AudioBuffer({ sampleRate, numberOfChannels: channels, length: frames });
  let done = 0;
  for await (const piece of piecesOf(await open(file))) {
    (await piece.decode()).forEach((samples, channel) => buffer.getChannelData(channel).set(samples, done));
    done += piece.frames;
  }
  return buffer;
}

/** The browser resamples what it decodes to the rate of the context, and does not say what the rate was. */
async function decodeInBrowser(file: File, { sampleRate }: Description): Promise<IAudioBuffer> {
  if (file.size > MOST_BYTES) throw new Refusal(`“${file.name}” is over the 2 GB that the page takes. ${ADVICE}`);
  return new OfflineAudioContext(1, 1, usableRate(sampleRate)).decodeAudioData(await file.arrayBuffer());
}

async function read(file: File): Promise<AudioFile> {
  const { name, size } = file;
  let isWav = /^(RIF[FX]|[RB][FW]64)/.test(textAt(new Uint8Array(await file.slice(0, 4).arrayBuffer()), 0, 4));
  const found = await measure(file, isWav).catch(async (error): Promise<Description> => {
    if (!(error instanceof ForeignError)) throw error;
    isWav = false;
    const described = await describeForeign(file);
    if (!described && size * UNKNOWN.framesAByte > MOST_SAMPLES) throw error;
    return described ?? { sampleRate: UNKNOWN.sampleRate, channels: 1, frames: 0 };
  });
  checkLength(file, found);
  const { bits = 16, sampleRate } = found;
  const buffer = await (isWav && usableRate(sampleRate) === sampleRate ? decodeWav : decodeInBrowser)(file, found);
  return { name, buffer, samples: sampleFormat(bits > 24 ? 32 : bits > 16 ? 24 : 16) };
}

/** Decodes WAV, and any format that the browser can play. It rejects with a message that is fit to show. */
export async function openAudioFile(file: File): Promise<AudioFile> {
  if (file.size === 0) throw new Error(`“${file.name}” is empty.`);
  try {
    return await read(file);
  } catch (cause) {
    if (cause instanceof Refusal) throw cause;
    const detail = /^(?:damaged|unsupported|empty|truncated): (.*)/.exec((cause as Error | null)?.message ?? '')?.[1];
    const fault = `is damaged, or not audio that this browser can read${detail ? ` (${detail})` : ''}`;
    throw new Error(`“${file.name}” ${fault}. Try WAV, FLAC or MP3.`, { cause });
  }
}
