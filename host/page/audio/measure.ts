/** What a file is, how long, and what is wrong with it, found by the command's own readers and without decoding. */
import { frameBytes, type AudioFormat } from '../../audio/format.js';
import { describeExternal } from '../../audio/read/describe.js';
import type { Description } from '../../audio/read/description.js';
import { empty, faultDetail, ExternalFormatError, TruncatedError, type Warn } from '../../audio/read/faults.js';
import { SIXTEEN_BITS } from '../../audio/read/source.js';
import { isCutShort } from '../../audio/read/stated-size.js';
import { surveyFile } from './pcm-file.js';
import { sampleFormat } from './wav-blob.js';

/** A file in an unknown format is decoded at this rate. */
const UNKNOWN_RATE_HZ = 48000;
/** Browsers stall on the long runs of zeros that an unfinished WAV may have. */
const MAX_PADDING_BYTES = 1e6;

export interface Measured extends Pick<Description, 'track' | 'tracks'> {
  format: AudioFormat;
  /** 0 if the format is unknown. */
  frames: number;
  /** `pcm` is decoded here. So is `odd`, which browsers misread: rare forms of WAV, and wrong headers. */
  kind: 'pcm' | 'odd' | 'coded';
  isCut: boolean;
  /** Present if our own readers do not take its format. */
  foreign?: ExternalFormatError;
}

interface Options {
  track?: number;
  warn: Warn;
  /** Throws if this length is over the limit, which stops the measurement. */
  checkLength(format: AudioFormat, frames: number): void;
}

async function measureOwn(file: Blob, { warn, checkLength }: Options): Promise<Measured> {
  const signature = await file.slice(0, 4).text();
  const isWav = /^(RIF[FX]|[RB][FW]64)/.test(signature);
  let isOdd = isWav && signature !== 'RIFF';
  const onWarning: Warn = (message) => {
    isOdd = true;
    warn(message);
  };
  const survey = await surveyFile(file, onWarning, ({ format, frames, statedFrames = 0 }) =>
    // An interrupted recorder's WAV may promise far more than it holds.
    checkLength(format, Math.max(frames, isWav ? 0 : statedFrames)),
  );
  const { format, statedFrames, truncation } = survey;
  if (survey.frames === 0) throw truncation ?? empty('it has a header, but no audio');
  const isCoded = format.samples === SIXTEEN_BITS;
  // A lossy file's header leaves out the encoder's padding, which its packets count.
  const frames =
    isCoded && statedFrames && Math.abs(survey.frames - statedFrames) < format.sampleRate / 2
      ? statedFrames
      : survey.frames;
  const isPadded = file.size - frames * frameBytes(format) > MAX_PADDING_BYTES;
  isOdd ||= frames !== statedFrames || format.samples.bytes > 4 || (isWav && isPadded);
  return { format, frames, kind: isCoded ? 'coded' : isOdd ? 'odd' : 'pcm', isCut: truncation !== undefined };
}

async function measureExternal(file: Blob, foreign: ExternalFormatError, wanted?: number): Promise<Measured> {
  const read = async (at: number, length: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(at, at + length).arrayBuffer());
  const isCut = await isCutShort({ size: file.size, read });
  const described = await describeExternal(file, wanted).catch((error) => {
    const fault = faultDetail(error);
    throw isCut && fault?.kind === 'damaged' ? new TruncatedError(fault.detail) : error;
  });
  const { sampleRate = UNKNOWN_RATE_HZ, channels = 1, frames = 0, bits = 16, track, tracks } = described ?? {};
  const samples = sampleFormat(bits > 24 ? 32 : bits > 16 ? 24 : 16);
  return { format: { sampleRate, channels, samples }, frames, kind: 'coded', isCut, foreign, track, tracks };
}

export const measure = (file: Blob, options: Options): Promise<Measured> =>
  measureOwn(file, options).catch((error) => {
    if (error instanceof ExternalFormatError) return measureExternal(file, error, options.track);
    throw error;
  });
