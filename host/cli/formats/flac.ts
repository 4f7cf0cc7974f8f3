import type { Chunk } from '../../audio/format.js';
import { TruncatedError, damaged } from '../failure.js';
import type { ByteReader } from './byte-reader.js';
import { crc16 } from './crc.js';
import {
  LAST_BLOCK,
  MAX_FRAME_HEADER_BYTES,
  flacDecoder,
  frameLengthAt,
  parseStreamInfo,
  type StreamInfo,
} from './flac-codec.js';
import { lazily, type Piece, type Source } from './source.js';
import { infoChunks, parseComments } from './tags.js';

const COMMENT_BLOCK = 4;
const MAX_BLOCKS = 10_000;
/** Headers and checksums. */
const FRAME_OVERHEAD_BYTES = 256;

/**
 * A frame does not state its size. It ends where its checksum comes out right and the next header
 * starts; the last frame, which a tag may follow, ends where the checksum last came out right.
 */
function findFrameEnd(window: Buffer): { end: number; isLast: boolean } {
  let end = 0;
  for (let at = 0, crc = 0; at < window.length;) {
    crc = crc16(crc, window[at++]);
    if (crc !== 0) continue;
    if (frameLengthAt(window, at) > 0) return { end: at, isLast: false };
    end = at;
  }
  return { end, isLast: true };
}

async function* pieces(reader: ByteReader, info: StreamInfo): AsyncIterable<Piece> {
  const { format, frames } = info;
  const decoder = lazily(() => flacDecoder(info));
  for (let done = 0; done < (frames ?? Infinity);) {
    const header = await reader.peek(MAX_FRAME_HEADER_BYTES);
    if (header.length === 0 && frames === undefined) return;
    const length = frameLengthAt(header, 0);
    // Twice the size of the plain samples allows for an encoder that makes noise larger.
    const limit = 2 * length * format.channels * format.samples.bytes + FRAME_OVERHEAD_BYTES;
    const window = await reader.peek(limit);
    const { end, isLast } = findFrameEnd(window);
    const where = `${(done / format.sampleRate).toFixed(2)} s`;
    const fault = (): Error =>
      isLast && window.length < limit
        ? new TruncatedError(`its audio breaks off at ${where}`)
        : damaged(`the FLAC frame at ${where} fails its check`);
    done += length;
    const endsEarly = isLast && (frames === undefined ? window.length === limit : done < frames && end < window.length);
    if (length === 0 || end === 0 || endsEarly) throw fault();
    if (done > (frames ?? Infinity)) throw damaged(`it has more than the ${frames} samples that its header gives`);
    const frame = await reader.readUpTo(end);
    yield async () => (await (await decoder())(frame)) ?? Promise.reject(fault());
    if (isLast && frames === undefined) return;
  }
}

export async function openFlac(reader: ByteReader): Promise<Source> {
  await reader.skip(4, 'the FLAC header');
  let info: StreamInfo | undefined;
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
      if (mask) info.format = { ...info.format, speakers: Number(mask) >>> 0 };
    }
    if (isLast) return { format: info.format, frames: info.frames, chunks, pieces: pieces(reader, info) };
  }
  throw damaged(`it has more than ${MAX_BLOCKS} metadata blocks`);
}
