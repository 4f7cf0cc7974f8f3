// MP4, Matroska and AAC, as mediabunny reads them. It is imported on demand.
import { ADTS, BlobSource, EncodedPacketSink, Input, MATROSKA, MP4, MPEG_TS, QTFF, WEBM } from 'mediabunny';
import type { InputAudioTrack } from 'mediabunny';
import { bigEndian } from './byte-reader.js';
import { crc16 } from './crc.js';
import type { Description } from './description.js';
import { damaged } from './faults.js';
import { Gaps } from './gaps.js';
import { chooseTrack } from './tracks.js';

/** Where the depth is in a FLAC stream's headers. */
const FLAC_DEPTH_AT = 20;
/** No packet is as long, so a longer step holds a gap. Shorter gaps show only when the packets are decoded. */
const LONGEST_PACKET_SECONDS = 10;
/** Matroska may leave out the length of the last packet. It is taken to be like the one before, up to Opus's longest. */
const LONGEST_GUESS_SECONDS = 0.12;

const CODEC_NAMES: Record<string, string> = { ac3: 'AC-3', eac3: 'E-AC-3', opus: 'Opus', vorbis: 'Vorbis' };

async function codecName(track: InputAudioTrack): Promise<string> {
  const name = (await track.getCodec()) ?? String(await track.getInternalCodecId()).replace(/^A_/, '');
  return CODEC_NAMES[name] ?? name.trim().toUpperCase();
}

/** The length comes from the packets, since MediaRecorder states none and a file that is cut states too much. */
export async function secondsOf(track: InputAudioTrack): Promise<number> {
  const isFlac = (await track.getCodec()) === 'flac';
  const gaps = new Gaps(false);
  let [start, time, end] = [NaN, NaN, NaN];
  const packets = new EncodedPacketSink(track).packets(undefined, undefined, { metadataOnly: !isFlac });
  for await (const { timestamp, duration, data } of packets) {
    if (Number.isNaN(start)) start = Math.max(0, timestamp);
    const step = timestamp - time || 0;
    if (step > LONGEST_PACKET_SECONDS) gaps.add(time - start, step);
    if (isFlac && data.reduce((crc, byte) => crc16(crc, byte), 0) !== 0) {
      throw damaged(`the FLAC frame at ${(timestamp - start).toFixed(2)} s fails its check`);
    }
    [time, end] = [timestamp, timestamp + (duration || Math.min(step, LONGEST_GUESS_SECONDS))];
  }
  const stated = (await track.getDurationFromMetadata()) ?? 0;
  const isGuessed = (await track.computeDuration()) <= time;
  return Math.max(0, (isGuessed && stated > time ? Math.min(end, stated) : end) - start) || 0;
}

async function describeTrack(track: InputAudioTrack): Promise<Description> {
  const [sampleRate, channels] = [await track.getSampleRate(), await track.getNumberOfChannels()];
  const { codec = '', description } = (await track.getDecoderConfig()) ?? {};
  const flacBits = (): number => ((bigEndian(description as Uint8Array, FLAC_DEPTH_AT, 2) >> 4) & 31) + 1;
  const bits = codec === 'flac' ? flacBits() : Number(/^pcm-[suf](\d+)/.exec(codec)?.[1]) || undefined;
  return { sampleRate, channels, bits, frames: (await secondsOf(track)) * sampleRate };
}

/** `wanted` is the number of a sound track. Resolves to undefined if the file is in another format. */
export async function describeContainer(file: Blob, wanted?: number): Promise<Description | undefined> {
  const input = new Input({ formats: [MP4, QTFF, MATROSKA, WEBM, ADTS, MPEG_TS], source: new BlobSource(file) });
  try {
    if (!(await input.canRead())) return undefined;
    if ((await input.getTracks().catch(() => [])).length === 0)
      throw damaged('its list of tracks is missing or unreadable');
    const tracks = await input.getAudioTracks();
    const found = await Promise.all(
      tracks.map(async (track) => ({
        isKnown: await track.canDecode(),
        isDefault: (await track.getDisposition()).default,
        codec: await codecName(track),
        name: (await track.getName()) ?? undefined,
        language: await track.getLanguageCode(),
        channels: await track.getNumberOfChannels(),
      })),
    );
    const track = chooseTrack(found, wanted);
    return { ...(await describeTrack(tracks[track - 1])), track, tracks: found };
  } finally {
    input.dispose();
  }
}
