/** Compressed files and video, through mediabunny and the browser's WebCodecs. It is imported on demand. */
import {
  ADTS,
  AudioSampleSink,
  BlobSource,
  EncodedPacketSink,
  Input,
  MATROSKA,
  MP3,
  MP4,
  MPEG_TS,
  OGG,
  QTFF,
  WEBM,
} from 'mediabunny';
import type { AudioSample, InputAudioTrack } from 'mediabunny';
import { cut, type Block } from '../../audio/format.js';
import { damaged, type Warn } from '../../audio/read/faults.js';
import { Gaps } from '../../audio/read/gaps.js';
import { timeOf } from '../../audio/read/source.js';
import type { Sound } from './sound.js';

/** After a bad packet, decoding starts again this much later: about one packet. */
const SKIP_SECONDS = 0.025;
const MAX_RESTARTS = 400;

export const openMedia = (file: Blob): Input =>
  new Input({ formats: [MP4, QTFF, MATROSKA, WEBM, OGG, MP3, ADTS, MPEG_TS], source: new BlobSource(file) });

/** By its number, counted from 1. */
export const soundTrack = async (input: Input, track = 1): Promise<InputAudioTrack | undefined> =>
  (await input.getAudioTracks())[track - 1];

/** When a track's sound starts. What comes before zero is the encoder's own. */
export const startOf = async (track: InputAudioTrack): Promise<number> => Math.max(0, await track.getFirstTimestamp());

/** The rate and channels that the decoder really gives, and the length; undefined if the browser cannot stream it. */
export async function probeMedia(
  file: Blob,
  number?: number,
): Promise<{ sampleRate: number; channels: number; seconds: number } | undefined> {
  const input = openMedia(file);
  try {
    const track = await soundTrack(input, number);
    if (!track || !(await track.canDecode())) return undefined;
    for await (const sample of new AudioSampleSink(track).samples()) {
      const { sampleRate, numberOfChannels: channels } = sample;
      sample.close();
      return { sampleRate, channels, seconds: (await track.computeDuration()) - (await startOf(track)) };
    }
  } catch {
    // The browser's decoder of whole files may still read it.
  } finally {
    input.dispose();
  }
  return undefined;
}

/**
 * WebCodecs stops at the first packet that it cannot decode, where a player and the command go on. `onFault` is called
 * before the samples that follow such a packet.
 */
async function* samplesOf(track: InputAudioTrack, onFault: () => void): AsyncIterable<AudioSample> {
  let [from, reached] = [-Infinity, -Infinity];
  for (let restarts = 0; restarts <= MAX_RESTARTS; restarts++) {
    try {
      for await (const sample of new AudioSampleSink(track).samples(restarts > 0 ? from : undefined)) {
        if (restarts > 0 && sample.timestamp + sample.duration / 2 < reached) {
          sample.close();
          continue;
        }
        reached = sample.timestamp + sample.duration;
        yield sample;
      }
      return;
    } catch (error) {
      if ((error as Error).name !== 'EncodingError') throw error;
      onFault();
      from = reached > from ? reached : Math.max(from, await startOf(track)) + SKIP_SECONDS;
    }
  }
  throw damaged('too much of its sound cannot be decoded');
}

/**
 * Chromium's decoder stamps its output as if there were no gaps, so they are looked for among the packets. The returned
 * function takes the time that decoding has reached and the length of the last sample, and gives the time at which the
 * sound goes on.
 */
function gapFinder(track: InputAudioTrack, leastSeconds: number): (time: number, length: number) => Promise<number> {
  const packets = new EncodedPacketSink(track);
  const options = { metadataOnly: true };
  let coming = packets.getFirstPacket(options);
  let [decodedAt, longest] = [Infinity, 0];
  return async (time, length) => {
    longest = Math.max(longest, length);
    let next = await coming;
    for (; next && next.timestamp < time - length / 2; next = await (coming = packets.getNextPacket(next, options))) {
      decodedAt = next.timestamp;
    }
    return next && next.timestamp - decodedAt > longest + leastSeconds ? next.timestamp : time;
  };
}

/** A sound track, of at most `frames`, with silence in its gaps so that it stays in step with a picture. */
export async function* mediaBlocks({ sound, format, frames, track: number }: Sound, warn: Warn): AsyncIterable<Block> {
  const { sampleRate, channels } = format;
  const blank = (length: number): Block => Array.from({ length: channels }, () => new Float32Array(length));
  const input = openMedia(sound);
  try {
    const track = (await soundTrack(input, number)) as InputAudioTrack;
    const gaps = new Gaps((await input.getVideoTracks()).length > 0);
    const start = await startOf(track);
    // Matroska counts in milliseconds, so its first sample may seem a little early.
    const tickFrames = sampleRate / (await track.getTimeResolution());
    const resumesAt = gapFinder(track, gaps.leastSeconds);
    let [done, lastSeconds, followsFault] = [0, 0, false];
    let firstFault: string | undefined;
    const onFault = (): void => void ([firstFault, followsFault] = [firstFault ?? timeOf(done, sampleRate), true]);
    for await (const sample of samplesOf(track, onFault)) {
      if (sample.sampleRate !== sampleRate) throw new Error('Its sample rate changes part of the way through.');
      const block = blank(sample.numberOfFrames);
      block.forEach((samples, channel) => {
        sample.copyTo(samples, { planeIndex: channel % sample.numberOfChannels, format: 'f32-planar' });
      });
      const { timestamp, duration } = sample;
      sample.close();
      const time = done === 0 || followsFault ? timestamp : await resumesAt(start + done / sampleRate, lastSeconds);
      const at = Math.min(frames, Math.round((time - start) * sampleRate));
      const isGap = followsFault || gaps.add(done / sampleRate, (at - done) / sampleRate);
      [lastSeconds, followsFault] = [duration, false];
      while (isGap && done < at) {
        const length = Math.min(at - done, sampleRate);
        done += length;
        yield blank(length);
      }
      const skipped = done === 0 && -at >= tickFrames ? -at : 0;
      const kept = cut(block, skipped, skipped + frames - done);
      done += kept[0].length;
      yield kept;
    }
    if (firstFault) warn(`some of its sound cannot be decoded, first at ${firstFault}, and is left silent`);
    if (gaps.warning) warn(gaps.warning);
  } finally {
    input.dispose();
  }
}
