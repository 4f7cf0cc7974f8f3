/** Opens a file and chooses its decoder. It decodes the whole file only if that cannot be streamed. */
import { OfflineAudioContext } from 'standardized-audio-context';
import { cut, type AudioFormat } from '../../audio/format.js';
import type { LabelledTrack } from '../../audio/read/description.js';
import { damaged, TruncatedError, type Warn } from '../../audio/read/faults.js';
import { RATE_RANGE_HZ, timeOf } from '../../audio/read/source.js';
import { chooseTrack } from '../../audio/read/tracks.js';
import { lengthsDiffer } from '../../audio/verify.js';
import { measure, type Measured } from './measure.js';
import { readSound } from './read-sound.js';
import type { Sound } from './sound.js';
import { sampleFormat, wavBlob } from './wav-blob.js';
import { sentence, verdictOf } from './wording.js';

/** Its `sound` is the file itself if the browser can play and stream that, and otherwise a WAV copy. */
export interface AudioFile extends Sound {
  readonly name: string;
  readonly original: Blob;
  /** The sound tracks of a container, among which `track` chooses. */
  readonly tracks?: readonly LabelledTrack[];
  /** What is wrong with it, in sentences. */
  readonly notes?: readonly string[];
  /** Recorded on this page, so there is no other copy. */
  readonly isRecording?: boolean;
}

/** The browser keeps a cleaned file on its disk, and these take 3 GB at 16 bits. */
const MAX_SAMPLES = 1.5e9;
/** A file that cannot be streamed is decoded into memory. This is 800 MB, and more may crash the tab. */
const MAX_BUFFERED_SAMPLES = { samples: 200e6, bytes: 2e9 };
/** A file in an unknown format is assumed to be 32 kbit/s mono at 48 kHz. */
const UNKNOWN_SAMPLES_PER_BYTE = 12;
/** Two counts of a lossy file differ by its padding. By more than this share and a second, one has missed a part. */
const COUNT_SLACK = 0.02;
/** A player that has not opened a local file by now has stalled on it. */
const STALL_MS = 5000;
const ADVICE = 'The kalmonic command cleans files of any length.';

/** An error whose message is written for the user. */
class UserError extends Error {}

const usableRate = (sampleRate: number): number =>
  Math.min(RATE_RANGE_HZ.max, Math.max(RATE_RANGE_HZ.min, Math.round(sampleRate)));

function checkLength(name: string, { sampleRate, channels }: AudioFormat, frames: number, most = MAX_SAMPLES): void {
  const rate = usableRate(sampleRate);
  if (frames * (rate / sampleRate) * channels <= most) return;
  const minutes = Math.floor(most / (60 * rate * channels));
  throw new UserError(`“${name}” is too long for the page, which takes ${minutes} minutes of this format. ${ADVICE}`);
}

async function streamed(sound: File, { format, frames, kind, track, tracks }: Measured): Promise<Sound | undefined> {
  if (kind !== 'coded') return { sound, decoder: 'pcm', format, frames };
  const found = await (await import('./media-file.js')).probeMedia(sound, track);
  if (!found || found.channels < format.channels) return undefined;
  const { sampleRate, channels } = found;
  const counted = frames / format.sampleRate;
  // A container's packets have been counted already, even if it is cut.
  const seconds = tracks ? counted : found.seconds;
  // mediabunny reads only the first stream of a chained Ogg file.
  if (counted > seconds * (1 + COUNT_SLACK) + 1) return undefined;
  const { samples } = format;
  return {
    sound,
    track,
    decoder: 'codec',
    format: { sampleRate, channels, samples },
    frames: Math.round(Math.min(seconds, counted || Infinity) * sampleRate),
  };
}

/** Why a file that has no fault of its own could not be decoded. */
function undecodable(name: string, { foreign, frames, isCut, track = 1, tracks }: Measured): Error {
  if (!foreign?.kind) return foreign ?? damaged('this browser cannot decode it');
  if (tracks && frames === 0 && isCut) return new TruncatedError('it ends before its sound begins');
  const what = tracks ? `has ${tracks[track - 1].codec} sound` : `is ${foreign.kind}`;
  const advice = 'The kalmonic command reads it, with ffmpeg.';
  return new UserError(`“${name}” ${what}, which this browser cannot decode. ${advice}`);
}

/** The browser resamples what it decodes to the rate of the context, and does not say what the rate was. */
async function decodedWhole(file: File, measured: Measured, warn: Warn): Promise<Sound> {
  const { format, frames, foreign, isCut, track = 1 } = measured;
  // The browser takes the first track, and a file of unknown length might be too much for it.
  if (track > 1 || (frames === 0 && file.size * UNKNOWN_SAMPLES_PER_BYTE > MAX_BUFFERED_SAMPLES.samples)) {
    throw undecodable(file.name, measured);
  }
  checkLength(file.name, format, frames, MAX_BUFFERED_SAMPLES.samples);
  if (file.size > MAX_BUFFERED_SAMPLES.bytes)
    throw new UserError(`“${file.name}” is over the 2 GB that the page takes. ${ADVICE}`);
  const sampleRate = usableRate(format.sampleRate);
  const buffer = await new OfflineAudioContext(1, 1, sampleRate)
    .decodeAudioData(await file.arrayBuffer())
    .catch(() => Promise.reject(undecodable(file.name, measured)));
  // The length of a CAF file is only an upper bound.
  const stated = isCut || foreign?.kind === 'CAF' ? 0 : frames / format.sampleRate;
  if (buffer.duration < stated && lengthsDiffer(buffer.duration, stated, sampleRate)) {
    warn(`this browser decodes only ${timeOf(buffer.length, sampleRate)} of its ${timeOf(frames, format.sampleRate)}`);
  }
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

async function copied(sound: Sound, warn: Warn): Promise<Sound> {
  const { sampleRate, channels, speakers, samples } = sound.format;
  const bits = samples.bits > 24 ? 32 : samples.bits > 16 ? 24 : 16;
  const format = { sampleRate, channels, speakers, samples: sampleFormat(bits) };
  const { blocks, chunks } = await readSound(sound, warn);
  return { sound: await wavBlob(blocks, format, chunks), decoder: 'pcm', format, frames: sound.frames };
}

async function read(file: File, measured: Measured, warn: Warn): Promise<Sound> {
  const { kind, isCut, track, tracks } = measured;
  checkLength(file.name, measured.format, measured.frames);
  const sound = await streamed(file, measured);
  if (!sound || usableRate(sound.format.sampleRate) !== sound.format.sampleRate) {
    return decodedWhole(file, measured, warn);
  }
  // Some players take the first track and some the default one, and one may fail where a file breaks off.
  const playsAsItIs = kind !== 'odd' && !isCut && (!tracks || (track === 1 && chooseTrack(tracks) === 1));
  return playsAsItIs && (await canPlay(file)) ? sound : copied(sound, warn);
}

/**
 * Opens WAV, FLAC, and any format that the browser can decode. `wanted` is the number of a sound track. It rejects with
 * a message that is fit to show.
 */
export async function openAudioFile(file: File, wanted?: number): Promise<AudioFile> {
  const { name } = file;
  if (file.size === 0) throw new Error(`“${name}” is empty.`);
  const notes: string[] = [];
  const warn: Warn = (message) => void notes.push(sentence(message));
  try {
    const measured = await measure(file, { track: wanted, warn, checkLength: checkLength.bind(undefined, name) });
    const { isCut, track, tracks } = measured;
    const sound = await read(file, measured, warn);
    if (isCut) warn(`it is cut short: its sound breaks off at ${timeOf(sound.frames, sound.format.sampleRate)}`);
    return { ...sound, name, original: file, track, tracks, notes };
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    const verdict = verdictOf(cause) ?? `could not be read. ${sentence((cause as Error).message)}`;
    throw new Error(`“${name}” ${verdict}`, { cause });
  }
}
