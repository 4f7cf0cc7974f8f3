// What mediabunny reads for us: the packets of Vorbis and Opus, and the comments and pictures of those and of FLAC.
// It is imported on demand, and only the formats named here are bundled.
import { BufferSource, EncodedPacketSink, FLAC, Input, OGG, ReadableStreamSource } from 'mediabunny';
import { noTags, type Tags } from '../format.js';
import { damaged } from './faults.js';

/** More than the longest Ogg page, which is as far as the demuxer ever looks back once it is past the headers. */
const CACHE_BYTES = 1 << 20;

const COMMON_NAMES = new Map([
  ['albumartist', 'album_artist'],
  ['tracknumber', 'track'],
  ['discnumber', 'disc'],
  ['description', 'comment'],
]);
const NOT_TEXT = /^(vendor|metadata_block_picture|chapter\d+(name)?)$/;

/** Chapters are comments too: CHAPTER001=00:01:30.000 and CHAPTER001NAME=Title. */
async function tagsOf(input: Input): Promise<Tags> {
  const { raw = {}, images = [] } = await input.getMetadataTags();
  const comments = new Map(Object.entries(raw).map(([name, value]) => [name.toLowerCase(), [value].flat().join('; ')]));
  const tags: Tags = { ...noTags(), pictures: images };
  for (const [name, value] of comments) {
    const common = COMMON_NAMES.get(name);
    if (!NOT_TEXT.test(name)) tags.text.set(common && !comments.has(common) ? common : name, value);
    if (!/^chapter\d+$/.test(name)) continue;
    const startSeconds = value.split(':').reduce((seconds, part) => 60 * seconds + Number(part), 0);
    if (startSeconds >= 0) tags.chapters.push({ startSeconds, title: comments.get(`${name}name`) ?? '' });
  }
  return tags;
}

function unreadable(cause: unknown): never {
  throw damaged(cause instanceof Error ? cause.message : String(cause));
}

/** `header` is a FLAC file up to its first frame. */
export const flacTags = (header: Uint8Array): Promise<Tags> =>
  tagsOf(new Input({ formats: [FLAC], source: new BufferSource(header) })).catch(unreadable);

export interface Packet {
  data: Uint8Array;
  /** In samples from the stream's time zero. */
  start: number;
  end: number;
}

export interface OggTrack {
  sampleRate: number;
  channels: number;
  /** The codec's headers, as WebCodecs lays them out. */
  headers: Uint8Array;
  tags: Tags;
  packets: AsyncIterable<Packet>;
}

async function* packetsOf(sink: EncodedPacketSink, sampleRate: number): AsyncIterable<Packet> {
  for (let packet = await sink.getFirstPacket().catch(unreadable); packet;) {
    const { data, timestamp, duration } = packet;
    yield { data, start: Math.round(timestamp * sampleRate), end: Math.round((timestamp + duration) * sampleRate) };
    packet = await sink.getNextPacket(packet).catch(unreadable);
  }
}

/** Opens the pages of one Vorbis or Opus stream. Resolves to undefined if they end within its headers. */
export async function oggTrack(pages: AsyncIterator<Uint8Array>): Promise<OggTrack | undefined> {
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { done, value } = await pages.next();
    return done ? controller.close() : controller.enqueue(value);
  };
  const stream = new ReadableStream({ pull }, { highWaterMark: 0 });
  const input = new Input({ formats: [OGG], source: new ReadableStreamSource(stream, { maxCacheSize: CACHE_BYTES }) });
  const track = await input.getPrimaryAudioTrack().catch(unreadable);
  const config = await track?.getDecoderConfig();
  if (!track || !config) return undefined;
  const { sampleRate, numberOfChannels: channels, description } = config;
  const packets = packetsOf(new EncodedPacketSink(track), sampleRate);
  return { sampleRate, channels, headers: description as Uint8Array, tags: await tagsOf(input), packets };
}
