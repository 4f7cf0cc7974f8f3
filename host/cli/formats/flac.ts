import type { AudioFormat, Chunk } from '../../audio/format.js';
import { TruncatedError, damaged } from '../failure.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { crc16 } from './crc.js';
import { MAX_FRAME_HEADER_BYTES, decodeFlacFrame, frameHeaderAt } from './flac-frame.js';
import { checkFormat, surroundSpeakers, type Piece, type Source } from './source.js';
import { infoChunks, parseComments } from './tags.js';

export const STREAM_INFO_BYTES = 34;
/** Set in the type of the metadata block that the audio follows. */
const LAST_BLOCK = 0x80;
const COMMENT_BLOCK = 4;
const MAX_BLOCKS = 10_000;
/** Twice the deepest plain sample, which allows for an encoder that makes noise larger. */
const MAX_SAMPLE_BYTES = 8;
/** Headers and checksums. */
const FRAME_OVERHEAD_BYTES = 256;

export function parseStreamInfo(body: Buffer): Pick<Source, 'format' | 'frames'> {
  if (body.length !== STREAM_INFO_BYTES) throw damaged(`the FLAC stream information has ${body.length} bytes`);
  const sampleRate = body.readUIntBE(10, 3) >> 4;
  const channels = ((body[12] >> 1) & 7) + 1;
  const bits = ((body.readUInt16BE(12) >> 4) & 31) + 1;
  checkFormat({ sampleRate, channels });
  const samples = { encoding: 'integer', bytes: Math.ceil(bits / 8), bits } as const;
  return {
    format: { sampleRate, channels, samples, speakers: surroundSpeakers(channels) },
    frames: body.readUIntBE(13, 5) % 2 ** 36 || undefined,
  };
}

const atEndOrTag = (bytes: Buffer, at: number): boolean => /^($|TAG|ID3|APETAGEX)/.test(textAt(bytes, at, 8));

/**
 * A frame does not state its size. It ends where its checksum comes out right and the next frame, a tag
 * or nothing follows. Anything may follow a frame that is known to be the last. 0 means that no end was found.
 */
function findFrameEnd(window: Buffer, isLast: boolean): number {
  let end = 0;
  for (let at = 0, crc = 0; at < window.length;) {
    crc = crc16(crc, window[at++]);
    if (crc !== 0) continue;
    if (frameHeaderAt(window, at) || atEndOrTag(window, at)) return at;
    if (isLast) end = at;
  }
  return end;
}

async function* pieces(reader: ByteReader, format: AudioFormat, frames = Infinity): AsyncIterable<Piece> {
  let done = 0;
  while (done < frames) {
    const header = await reader.peek(MAX_FRAME_HEADER_BYTES);
    if (frames === Infinity && atEndOrTag(header, 0)) return;
    const length = frameHeaderAt(header, 0)?.samples ?? 0;
    const limit = length * format.channels * MAX_SAMPLE_BYTES + FRAME_OVERHEAD_BYTES;
    const window = await reader.peek(limit);
    const where = `${(done / format.sampleRate).toFixed(2)} s`;
    const fault = (): Error =>
      window.length < limit && !window.some((_, at) => at > 0 && frameHeaderAt(window, at))
        ? new TruncatedError(`its audio breaks off at ${where}`)
        : damaged(`the FLAC frame at ${where} fails its check`);
    done += length;
    const end = length && findFrameEnd(window, done === frames);
    if (end === 0) throw fault();
    const frame = await reader.readUpTo(end);
    yield () => decodeFlacFrame(frame, format) ?? Promise.reject(fault());
  }
  if (done > frames || frameHeaderAt(await reader.peek(MAX_FRAME_HEADER_BYTES), 0)) {
    throw damaged(`it has more than the ${frames} samples that its header gives`);
  }
}

export async function openFlac(reader: ByteReader): Promise<Source> {
  await reader.skip(4, 'the FLAC header');
  let info: Pick<Source, 'format' | 'frames'> | undefined;
  let chunks: Chunk[] = [];
  for (let count = 0; count < MAX_BLOCKS; count++) {
    const header = await reader.read(4, 'the FLAC header');
    const [isLast, type, size] = [header[0] >= LAST_BLOCK, header[0] & ~LAST_BLOCK, header.readUIntBE(1, 3)];
    const body = await reader.read(size, `a FLAC metadata block, which claims ${size} bytes`);
    info ??= parseStreamInfo(body);
    if (type === COMMENT_BLOCK) {
      const comments = parseComments(body);
      chunks = infoChunks(comments);
      const mask = comments.get('WAVEFORMATEXTENSIBLE_CHANNEL_MASK');
      if (mask) info = { ...info, format: { ...info.format, speakers: Number(mask) >>> 0 } };
    }
    if (isLast) return { ...info, chunks, pieces: pieces(reader, info.format, info.frames) };
  }
  throw damaged(`it has more than ${MAX_BLOCKS} metadata blocks`);
}
