import { cut, type Block, type Chunk } from '../../audio/format.js';
import { damaged, unsupported } from '../failure.js';
import type { ByteReader } from './byte-reader.js';
import { codecOf, type Codec } from './ogg-codecs.js';
import { atPage, opensStream, readPage, streamPackets, type Packets } from './ogg-pages.js';
import { lazily, type Piece, type Source } from './source.js';
import { infoChunks, parseComments } from './tags.js';

/** One audio stream, with its headers read. A file may hold several, one after another. */
interface Stream {
  codec: Codec;
  chunks: Chunk[];
  pieces: AsyncIterable<Piece>;
}

/** Decodes a stream's packets, and trims them to the length that its granule positions give. */
async function* streamPieces(codec: Codec, lastHeader: Buffer, pages: AsyncIterable<Packets>): AsyncIterable<Piece> {
  const decoder = lazily(() => codec.load(lastHeader));
  /** Samples decoded, and the granule position of the first: not 0 if the stream was cut from a longer one. */
  let [decoded, origin] = [0, 0];
  let isFirstPage = true;
  for await (const { packets, granule, isLast } of pages) {
    for (const packet of packets) {
      yield async (): Promise<Block> => {
        const decode = await decoder();
        const block = await decode(packet).catch(() => undefined);
        if (!block)
          throw damaged(`the packet at ${(decoded / codec.format.sampleRate).toFixed(2)} s cannot be decoded`);
        const start = decoded;
        decoded += block[0].length;
        const end = isLast && granule >= 0 ? granule - origin : Infinity;
        return cut(block, Math.max(0, codec.preSkip - start), Math.max(0, end - start));
      };
    }
    if (isFirstPage && packets.length > 0) [origin, isFirstPage] = [granule - decoded, false];
  }
}

/** Opens the first audio stream among those that start here. */
async function openStream(reader: ByteReader): Promise<Stream> {
  let opening, codec;
  while (!opening || !codec) {
    opening = await readPage(reader);
    if (!opensStream(opening)) throw unsupported('Ogg with no Vorbis, Opus or FLAC stream at its start');
    codec = codecOf(opening.body);
  }
  const pages = streamPackets(reader, opening)[Symbol.asyncIterator]();
  let chunks: Chunk[] = [];
  let lastHeader = opening.body;
  for (let count = 0, next; !(next = await pages.next()).done;) {
    const page: Packets = next.value;
    while (page.packets.length > 0 && codec.isHeader(page.packets[0], count)) {
      [lastHeader] = page.packets.splice(0, 1);
      if (count++ === 0) chunks = infoChunks(parseComments(lastHeader.subarray(codec.commentsAt)));
    }
    if (page.packets.length === 0) continue;
    const audio = async function* (): AsyncIterable<Packets> {
      yield page;
      yield* { [Symbol.asyncIterator]: () => pages };
    };
    return { codec, chunks, pieces: streamPieces(codec, lastHeader, audio()) };
  }
  throw new Error('empty: its Ogg stream holds no audio');
}

/** Consumes the rest of any other streams. Returns whether a new one starts. */
async function reachNextStream(reader: ByteReader): Promise<boolean> {
  while (await atPage(reader)) {
    if (opensStream({ flags: (await reader.peek(6))[5] })) return true;
    await readPage(reader);
  }
  return false;
}

async function* chained(reader: ByteReader, first: Stream): AsyncIterable<Piece> {
  yield* first.pieces;
  const { sampleRate, channels } = first.codec.format;
  while (await reachNextStream(reader)) {
    const { codec, pieces } = await openStream(reader);
    if (codec.format.sampleRate !== sampleRate || codec.format.channels !== channels) {
      throw unsupported('its chained Ogg streams differ in sample rate or channel count');
    }
    yield* pieces;
  }
}

export async function openOgg(reader: ByteReader): Promise<Source> {
  const first = await openStream(reader);
  return { format: first.codec.format, chunks: first.chunks, pieces: chained(reader, first) };
}
