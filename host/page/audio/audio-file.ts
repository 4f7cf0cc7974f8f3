import type { IFormat } from 'music-metadata';
import { OfflineAudioContext, type IAudioBuffer } from 'standardized-audio-context';
import type { SampleFormat } from '../../audio/format.js';
import { sampleFormat } from './wav-blob.js';

export interface AudioFile {
  readonly name: string;
  /** At the file's own sample rate, with all of its channels. */
  readonly buffer: IAudioBuffer;
  /** A WAV sample format that loses nothing of it. */
  readonly samples: SampleFormat;
}

const RATE_RANGE = { min: 8000, max: 192000 };
/** For a file whose header does not give its rate. */
const FALLBACK_RATE = 48000;
/** The browser decodes a file whole, and a tab may not survive more than these 800 MB. */
const MOST_SAMPLES = 200e6;

/** The browser resamples what it decodes to the rate of the context, and does not say what the rate was. */
async function readHeader(file: File): Promise<Partial<IFormat>> {
  try {
    const { parseBlob } = await import('music-metadata');
    // Without its type, which comes from the extension, the file is recognised by its content.
    return (await parseBlob(file.slice(), { skipCovers: true, skipPostHeaders: true })).format;
  } catch {
    return {};
  }
}

/** Decodes any format that the browser can play. It rejects with a message that is fit to show. */
export async function openAudioFile(file: File): Promise<AudioFile> {
  const { name } = file;
  if (file.size === 0) throw new Error(`“${name}” is empty.`);
  const { sampleRate, numberOfChannels = 1, duration = 0, bitsPerSample = 16 } = await readHeader(file);
  const rate = Math.min(RATE_RANGE.max, Math.max(RATE_RANGE.min, Math.round(sampleRate || FALLBACK_RATE)));
  if (duration * rate * numberOfChannels > MOST_SAMPLES) {
    const minutes = Math.floor(MOST_SAMPLES / (60 * rate * numberOfChannels));
    const advice = 'The kalmonic command cleans files of any length.';
    throw new Error(`“${name}” is too long for the page, which takes ${minutes} minutes of this format. ${advice}`);
  }
  const samples = sampleFormat(bitsPerSample > 24 ? 32 : bitsPerSample > 16 ? 24 : 16);
  try {
    const buffer = await new OfflineAudioContext(1, 1, rate).decodeAudioData(await file.arrayBuffer());
    return { name, buffer, samples };
  } catch (cause) {
    throw new Error(`“${name}” is damaged, or not audio that this browser can read. Try WAV, FLAC or MP3.`, { cause });
  }
}
