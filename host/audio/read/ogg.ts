// Vorbis, Opus (RFC 7845) and FLAC in Ogg, one stream after another.
import { cut } from '../format.js';
import { ByteReader, littleEndian, textAt } from './byte-reader.js';
import { ExternalFormatError, damaged, empty, unsupported } from './faults.js';
import { openFlac } from './flac.js';
import { nextPage, readPage, streamPages, type Page } from './ogg-pages.js';
import {
  SIXTEEN_BITS,
  checkChannels,
  lazyDecoder,
  surroundSpeakers,
  timeOf,
  type Piece,
  type ReadOptions,
  type Source,
} from './source.js';

const SIGNATURES = { vorbis: '\x01vorbis', opus: 'OpusHead', flac: '\x7fFLAC' };
type Codec = keyof typeof SIGNATURES;

/** After this much of its first packet, the bodies of an Ogg FLAC stream's pages are a FLAC file. */
const FLAC_PREFIX_BYTES = 9;
const [OPUS_PRE_SKIP_AT, OPUS_FAMILY_AT] = [10, 18];
const OPUS_SURROUND = 1;
/** Far more than any real packet takes, tags with cover art included. It bounds what the demuxer gathers. */
const MAX_PACKET_BYTES = 64 << 20;

/**
 * Yields a stream's pages. An error only ends the iteration, and is thrown later by `check`. So a reader that looks
 * ahead still gives all the audio that came before it.
 */
class PageStream {
  /** The stream's length in samples, once its last page has come. */
  lastGranule = Infinity;
  private fault?: unknown;

  constructor(private readonly pages: AsyncIterable<Page>) {}

  async *bytes(first: Uint8Array, part: 'bytes' | 'body'): AsyncIterator<Uint8Array> {
    yield first;
    let packetBytes = 0;
    try {
      for await (const page of this.pages) {
        packetBytes = page.granule > Number.MAX_SAFE_INTEGER ? packetBytes + page.bytes.length : 0;
        if (packetBytes > MAX_PACKET_BYTES) throw damaged(`an Ogg packet is longer than ${MAX_PACKET_BYTES} bytes`);
        if (page.closes) this.lastGranule = page.granule;
        if (page.body.length > 0 || page.continues) yield page[part];
      }
    } catch (fault) {
      this.fault = fault;
    }
  }

  check(): void {
    if (this.fault) throw this.fault;
  }
}

async function openFlacStream(opening: Page, pageStream: PageStream, { warn }: ReadOptions): Promise<Source> {
  const reader = new ByteReader(pageStream.bytes(opening.body.subarray(FLAC_PREFIX_BYTES), 'body'));
  return { ...(await openFlac(reader, warn)), frames: undefined };
}

async function openLossyStream(
  codec: 'vorbis' | 'opus',
  opening: Page,
  pageStream: PageStream,
  options: ReadOptions,
): Promise<Source> {
  const track = await (await import('./demux.js')).oggTrack(pageStream.bytes(opening.bytes, 'bytes'));
  if (!track) throw damaged(`its ${codec} headers cannot be read`);
  const { sampleRate, channels, headers, tags, packets } = track;
  checkChannels(channels);
  const preSkip = codec === 'opus' ? littleEndian(headers, OPUS_PRE_SKIP_AT, 2) : 0;
  const isSurround = codec === 'vorbis' || headers[OPUS_FAMILY_AT] === OPUS_SURROUND;
  const decode = lazyDecoder(options, codec, headers);

  async function* pieces(): AsyncIterable<Piece> {
    let origin: number | undefined;
    for await (const { data, start, end } of packets) {
      const isFirst = origin === undefined;
      const first = (origin ??= start);
      yield {
        frames: end - start,
        async decode() {
          // A recording of a live stream may begin with the tail of a packet.
          const block = (await decode(data)) ?? (isFirst ? [] : undefined);
          if (block?.length === 0) return Array.from({ length: channels }, () => new Float32Array(0));
          if (block?.length !== channels) {
            throw damaged(`the packet at ${timeOf(start - first, sampleRate)} cannot be decoded`);
          }
          const at = end - block[0].length;
          const [from, to] = [Math.max(0, first + preSkip) - at, pageStream.lastGranule - preSkip - at];
          return cut(block, Math.max(0, from), Math.max(0, to));
        },
      };
    }
    if (origin === undefined) throw empty('its Ogg stream holds no audio');
  }
  const speakers = isSurround ? surroundSpeakers(channels) : undefined;
  return { format: { sampleRate, channels, samples: SIXTEEN_BITS, speakers }, chunks: [], tags, pieces: pieces() };
}

async function* checked(pieces: AsyncIterable<Piece>, pageStream: PageStream): AsyncIterable<Piece> {
  try {
    yield* pieces;
  } finally {
    pageStream.check();
  }
}

/** Opens the first audio stream among those that start here. */
async function openStream(reader: ByteReader, options: ReadOptions): Promise<Source> {
  while ((await nextPage(reader)) === 'opening') {
    const opening = await readPage(reader);
    const codec = (Object.keys(SIGNATURES) as Codec[]).find((name) =>
      textAt(opening.body, 0, 8).startsWith(SIGNATURES[name]),
    );
    if (!codec) continue;
    const pageStream = new PageStream(streamPages(reader, opening, options.warn));
    try {
      const source = await (codec === 'flac'
        ? openFlacStream(opening, pageStream, options)
        : openLossyStream(codec, opening, pageStream, options));
      return { ...source, pieces: checked(source.pieces, pageStream) };
    } catch (error) {
      pageStream.check();
      throw error;
    }
  }
  await readPage(reader);
  throw new ExternalFormatError('Ogg with no Vorbis, Opus or FLAC stream at its start');
}

async function* chained(reader: ByteReader, first: Source, options: ReadOptions): AsyncIterable<Piece> {
  yield* first.pieces;
  for (let next; (next = await nextPage(reader));) {
    if (next === 'other') {
      await readPage(reader);
      continue;
    }
    const { format, pieces } = await openStream(reader, options);
    if (format.sampleRate !== first.format.sampleRate || format.channels !== first.format.channels) {
      throw unsupported('its chained Ogg streams differ in sample rate or channel count');
    }
    yield* pieces;
  }
}

export async function openOgg(reader: ByteReader, options: ReadOptions): Promise<Source> {
  const first = await openStream(reader, options);
  return { ...first, pieces: chained(reader, first, options) };
}
