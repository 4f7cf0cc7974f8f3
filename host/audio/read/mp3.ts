import { cut, noTags, type AudioFormat, type Tags } from '../format.js';
import type { ByteReader } from './byte-reader.js';
import { TruncatedError, damaged, unsupported } from './faults.js';
import { readClosingTag, readId3 } from './id3.js';
import {
  HEADER_BYTES,
  MAX_FRAME_BYTES,
  RUN_FRAMES,
  headerAt,
  parseVbrHeader,
  startsRun,
  type FrameHeader,
  type VbrHeader,
} from './mp3-frame.js';
import { SIXTEEN_BITS, lazyDecoder, timeOf, type Piece, type ReadOptions, type Source } from './source.js';

/** The delay of a layer III decoder's filter bank, which comes on top of the encoder's. */
const DECODER_DELAY = 529;
const SEARCH_BYTES = 1 << 16;

/** Consumes bytes up to the next run of frames, looking `SEARCH_BYTES` ahead. Returns whether it found one. */
async function findFrames(reader: ByteReader): Promise<boolean> {
  const window = await reader.peek(SEARCH_BYTES + RUN_FRAMES * MAX_FRAME_BYTES);
  const limit = Math.min(SEARCH_BYTES, window.length);
  let at = 0;
  while (at < limit && !startsRun(window, at)) at++;
  await reader.readUpTo(at);
  return at < limit;
}

/** The next frame's header. Tags are passed over, as is other data, which a player would skip too. */
async function nextHeader(reader: ByteReader, tags: Tags, onGap: () => void): Promise<FrameHeader | undefined> {
  for (let skipped = false; ;) {
    const bytes = await reader.peek(HEADER_BYTES);
    const header = headerAt(bytes, 0);
    if (header && skipped) onGap();
    if (header || bytes.length === 0) return header;
    if ((await readId3(reader, () => {})) || (await readClosingTag(reader, tags))) continue;
    skipped = true;
    while (!(await findFrames(reader))) if (await reader.atEnd()) return undefined;
  }
}

async function* pieces(
  reader: ByteReader,
  first: FrameHeader,
  format: AudioFormat,
  tags: Tags,
  options: ReadOptions,
): AsyncIterable<Piece> {
  const { warn } = options;
  const decode = lazyDecoder(options, 'mp3', new Uint8Array(0));
  let vbrHeader: VbrHeader = {};
  /** Frames since the VBR header, and in all. Concatenated files have such a header each. */
  let [count, total] = [0, 0];
  let [hasGap, isMixed] = [false, false];
  const where = (): string => timeOf(total * first.samples, first.sampleRate);
  const onGap = (): void => {
    if (!hasGap && count !== vbrHeader.count) warn(`data at ${where()} is not MP3, and is skipped`);
    hasGap ||= count !== vbrHeader.count;
  };

  for (let header; (header = await nextHeader(reader, tags, onGap));) {
    if (header.sampleRate !== first.sampleRate || header.layer !== first.layer) {
      throw unsupported(`its sample rate or layer changes at ${where()}`);
    }
    if (header.channels > format.channels && !isMixed) {
      warn(`it turns to stereo at ${where()}, which a pipe cannot tell in time, so it is mixed to mono`);
      isMixed = true;
    }
    const frame = await reader.read(header.bytes, `the MP3 frame at ${where()}`);
    const next = parseVbrHeader(frame, header);
    if (next) {
      [vbrHeader, count] = [next, 0];
      continue;
    }
    const [from, to] = keptSpan(vbrHeader, count++, header.samples);
    const position = where();
    total++;
    yield {
      frames: Math.max(0, Math.min(to, header.samples) - from),
      channels: header.channels,
      async decode() {
        const pair = await decode(frame);
        if (pair?.[0]?.length !== header.samples) throw damaged(`the MP3 frame at ${position} cannot be decoded`);
        const [left, right] = cut(pair, from, to);
        if (format.channels === 2) return [left, right];
        return [header.channels === 1 ? left : left.map((sample, i) => (sample + right[i]) / 2)];
      },
    };
  }
  // Encoders other than LAME and ffmpeg may count the VBR header's own frame.
  if (!hasGap && count + (vbrHeader.added ? 0 : 1) < (vbrHeader.count ?? 0)) {
    throw new TruncatedError(`the header promises ${vbrHeader.count} MP3 frames, but only ${count} follow`);
  }
}

/** The part of frame `index` that is the recording's own, and not the encoder's or decoder's addition. */
function keptSpan({ count = Infinity, added }: VbrHeader, index: number, samples: number): [from: number, to: number] {
  if (!added || index >= count) return [0, samples];
  const start = DECODER_DELAY - index * samples;
  return [Math.max(0, start + added[0]), Math.max(0, start + count * samples - added[1])];
}

/** Resolves to undefined if this is not MPEG audio. A recorded stream may start in the middle of a frame. */
export async function openMp3(reader: ByteReader, options: ReadOptions): Promise<Source | undefined> {
  const opening = await reader.peek(MAX_FRAME_BYTES);
  const header = headerAt(opening, 0);
  const isSummarised = header && parseVbrHeader(opening, header);
  const first = isSummarised || (await findFrames(reader)) ? headerAt(await reader.peek(HEADER_BYTES), 0) : undefined;
  if (!first) return undefined;
  const format = { sampleRate: first.sampleRate, channels: options.channels ?? first.channels, samples: SIXTEEN_BITS };
  const tags = noTags();
  const found = options.hasId3 ? { ...tags, text: new Map() } : tags;
  return { format, chunks: [], tags, pieces: pieces(reader, first, format, found, options) };
}
