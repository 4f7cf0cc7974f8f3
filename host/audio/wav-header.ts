import { frameBytes, type AudioFormat, type Chunk } from './format.js';
import {
  CHUNK_HEADER_BYTES,
  EXTENSIBLE_TAG,
  FORMAT_TAGS,
  NO_SIZE,
  ascii,
  chunkHeader,
  concat,
  packChunks,
  uint,
} from './riff.js';

const DS64_BYTES = 28;
/** Below this much audio, no metadata that is copied can take the file past 32-bit sizes. */
const SURELY_SHORT_BYTES = 0xf0000000;
/** What follows the tag in an extensible format's GUID. */
const GUID_TAIL = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];

function formatChunk(format: AudioFormat): Uint8Array {
  const { sampleRate, channels, samples, speakers } = format;
  const tag = FORMAT_TAGS[samples.encoding];
  const extensible = speakers !== undefined || channels > 2 || samples.bits !== 8 * samples.bytes;
  const extension = extensible ? concat([uint(2, samples.bits), uint(4, speakers ?? 0), uint(2, tag), GUID_TAIL]) : [];
  return concat([
    uint(2, extensible ? EXTENSIBLE_TAG : tag),
    uint(2, channels),
    uint(4, sampleRate),
    uint(4, sampleRate * frameBytes(format)),
    uint(2, frameBytes(format)),
    uint(2, 8 * samples.bytes),
    // Every format but plain integers says how long its extension is, even when it has none.
    extensible || samples.encoding !== 'integer' ? uint(2, extension.length) : [],
    extension,
  ]);
}

/** Makes the header of a WAV file, given its length in samples (if known) and the bytes that follow the audio. */
export type WavHeader = (frames: number | undefined, trailerBytes?: number) => Uint8Array<ArrayBuffer>;

/**
 * Every header from the returned function has the same length, so the last can overwrite the first.
 * Unless `expectedFrames` rules it out, room is kept for the ds64 chunk that turns the file into RF64.
 */
export function wavHeader(format: AudioFormat, chunks: readonly Chunk[], expectedFrames?: number): WavHeader {
  const stride = frameBytes(format);
  const mayBeLong = (expectedFrames ?? Infinity) * stride > SURELY_SHORT_BYTES;
  const spare = packChunks(mayBeLong ? [{ id: 'JUNK', body: new Uint8Array(DS64_BYTES) }] : []);

  return (frames, trailerBytes = 0) => {
    const count = { id: 'fact', body: concat([uint(4, Math.min(frames ?? NO_SIZE, NO_SIZE))]) };
    const described = packChunks([
      { id: 'fmt ', body: format.original ?? formatChunk(format) },
      ...(format.samples.encoding === 'integer' ? [] : [count]),
      ...chunks,
    ]);
    const audioBytes = (frames ?? Infinity) * stride;
    const headerBytes = 'WAVE'.length + spare.length + described.length + CHUNK_HEADER_BYTES;
    const riffBytes = headerBytes + 2 * Math.ceil(audioBytes / 2) + trailerBytes;
    const fits = riffBytes < NO_SIZE;
    const isLong = !fits && frames !== undefined;
    return concat([
      chunkHeader(isLong ? 'RF64' : 'RIFF', fits ? riffBytes : NO_SIZE),
      ascii('WAVE'),
      isLong
        ? concat([
            chunkHeader('ds64', DS64_BYTES),
            uint(8, riffBytes),
            uint(8, audioBytes),
            uint(8, frames),
            uint(4, 0),
          ])
        : spare,
      described,
      chunkHeader('data', fits ? audioBytes : NO_SIZE),
    ]);
  };
}
