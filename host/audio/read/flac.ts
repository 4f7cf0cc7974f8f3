import type { AudioFormat } from '../format.js';
import { ascii, concat } from '../riff.js';
import { bigEndian, textAt, type ByteReader } from './byte-reader.js';
import { crc16 } from './crc.js';
import { TruncatedError, damaged, unsupported, type Warn } from './faults.js';
import { MAX_FRAME_HEADER_BYTES, decodeFlacFrame, frameHeaderAt, type FrameHeader } from './flac-frame.js';
import { MAX_METADATA_BYTES, surroundSpeakers, timeOf, type Piece, type Source } from './source.js';

const STREAM_INFO_BYTES = 34;
/** Set in the type of the metadata block that the audio follows. */
const LAST_BLOCK = 0x80;
const [COMMENT_BLOCK, CUE_SHEET_BLOCK, PICTURE_BLOCK] = [4, 5, 6];
const MAX_BLOCKS = 10_000;
/** Twice the deepest plain sample, which allows for an encoder that makes noise larger. */
const MAX_SAMPLE_BYTES = 8;
/** Headers and checksums. */
const FRAME_OVERHEAD_BYTES = 256;
const SPEAKERS_TAG = 'waveformatextensible_channel_mask';

function parseStreamInfo(body: Uint8Array): Pick<Source, 'format' | 'frames'> {
  if (body.length !== STREAM_INFO_BYTES) throw damaged(`the FLAC stream information has ${body.length} bytes`);
  const sampleRate = bigEndian(body, 10, 3) >> 4;
  const channels = ((body[12] >> 1) & 7) + 1;
  const bits = ((bigEndian(body, 12, 2) >> 4) & 31) + 1;
  const samples = { encoding: 'integer', bytes: Math.ceil(bits / 8), bits } as const;
  return {
    format: { sampleRate, channels, samples, speakers: surroundSpeakers(channels) },
    frames: bigEndian(body, 13, 5) % 2 ** 36 || undefined,
  };
}

const atEndOrTag = (bytes: Uint8Array, at: number): boolean => /^($|TAG|ID3|APETAGEX|fLaC)/.test(textAt(bytes, at, 8));

/**
 * A frame does not state its size. It ends where its CRC matches and the next frame, a tag
 * or nothing follows. Anything may follow a frame that is known to be the last. 0 means that no end was found.
 */
function findFrameEnd(window: Uint8Array, isLast: boolean): number {
  let end = 0;
  for (let at = 0, crc = 0; at < window.length;) {
    crc = crc16(crc, window[at++]);
    if (crc !== 0) continue;
    if (frameHeaderAt(window, at) || atEndOrTag(window, at)) return at;
    if (isLast) end = at;
  }
  return end;
}

/** The stated length is not trusted: a file that was cut or joined without decoding keeps that of its source. */
async function* pieces(reader: ByteReader, format: AudioFormat, warn: Warn, stated?: number): AsyncIterable<Piece> {
  let done = 0;
  for (let previous: FrameHeader | undefined; ;) {
    const opening = await reader.peek(MAX_FRAME_HEADER_BYTES);
    const header = frameHeaderAt(opening, 0);
    const where = timeOf(done, format.sampleRate);
    if (textAt(opening, 0, 4) === 'fLaC') {
      const { sampleRate, channels, samples } = (await readHeader(reader)).format;
      if (sampleRate !== format.sampleRate) throw unsupported(`its sample rate changes at ${where}`);
      if (channels !== format.channels || samples.bits !== format.samples.bits) {
        throw unsupported(`its channel count or depth changes at ${where}`);
      }
      previous = undefined;
      continue;
    }
    if (!header && (done === stated || atEndOrTag(opening, 0))) break;
    if (header?.sampleRate && header.sampleRate !== format.sampleRate) {
      throw unsupported(`its sample rate changes at ${where}, from ${format.sampleRate} to ${header.sampleRate} Hz`);
    }
    if (header && previous && header.number > previous.next && stated) {
      throw damaged(`FLAC frames are missing at ${where}`);
    }
    const frames = header?.samples ?? 0;
    const limit = frames * format.channels * MAX_SAMPLE_BYTES + FRAME_OVERHEAD_BYTES;
    const window = await reader.peek(limit);
    done += frames;
    const end = frames && findFrameEnd(window, done === stated);
    if (end === 0) {
      const breaksOff = window.length < limit && !window.some((_, at) => at > 0 && frameHeaderAt(window, at));
      throw breaksOff
        ? new TruncatedError(`its audio breaks off at ${where}`)
        : damaged(`the FLAC frame at ${where} fails its check`);
    }
    const frame = await reader.readUpTo(end);
    const invalid = (): Promise<never> =>
      Promise.reject(damaged(`the FLAC frame at ${where} is invalid, or changes the channel count or depth`));
    yield { frames, decode: () => decodeFlacFrame(frame, format) ?? invalid() };
    previous = header;
  }
  if (stated && done > 0 && done < stated) {
    const [held, promised] = [done, stated].map((frames) => timeOf(frames, format.sampleRate));
    warn(`it holds ${held} of the ${promised} that its header gives, as when a file is trimmed without decoding`);
  }
}

/** Reads up to the first frame. `tagged` is the header with only those blocks that hold tags. */
async function readHeader(
  reader: ByteReader,
): Promise<Pick<Source, 'format' | 'frames'> & { tagged: Uint8Array; unread: string[] }> {
  await reader.skip(4, 'the FLAC header');
  const kept: ArrayLike<number>[] = [ascii('fLaC')];
  const unread = new Set<string>();
  let info: Pick<Source, 'format' | 'frames'> | undefined;
  for (let count = 0, keptBytes = 0; count < MAX_BLOCKS; count++) {
    const header = await reader.read(4, 'the FLAC header');
    const [isLast, type, size] = [header[0] >= LAST_BLOCK, header[0] & ~LAST_BLOCK, bigEndian(header, 1, 3)];
    const body = await reader.read(size, `a FLAC metadata block, which claims ${size} bytes`);
    if (type === CUE_SHEET_BLOCK) unread.add('the cue sheet');
    if (!info || type === COMMENT_BLOCK || type === PICTURE_BLOCK) {
      if ((keptBytes += size) > 2 * MAX_METADATA_BYTES) unread.add('pictures that are too large');
      else kept.push([info ? type : 0], header.subarray(1), body);
    }
    info ??= parseStreamInfo(body);
    if (isLast) return { ...info, tagged: concat(kept), unread: [...unread] };
  }
  throw damaged(`it has more than ${MAX_BLOCKS} metadata blocks`);
}

export async function openFlac(reader: ByteReader, warn: Warn): Promise<Source> {
  const { format: usual, frames, tagged, unread } = await readHeader(reader);
  const tags = await (await import('./demux.js')).flacTags(tagged);
  tags.unread.push(...unread);
  const mask = tags.text.get(SPEAKERS_TAG);
  tags.text.delete(SPEAKERS_TAG);
  const format = mask ? { ...usual, speakers: Number(mask) >>> 0 } : usual;
  return { format, frames, chunks: [], tags, pieces: pieces(reader, format, warn, frames) };
}
