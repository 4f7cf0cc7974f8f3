/** Compressed files and video, through mediabunny and the browser's WebCodecs. It is imported on demand. */
import { ADTS, AudioSampleSink, BlobSource, Input, MATROSKA, MP3, MP4, MPEG_TS, OGG, QTFF, WEBM } from 'mediabunny';
import type { InputAudioTrack } from 'mediabunny';
import { cut, type AudioFormat, type Block } from '../../audio/format.js';

/** A jump in the timestamps of more than this is a gap in the sound. Less is a container's rounding. */
const GAP_SECONDS = 0.015;

export const openMedia = (file: Blob): Input =>
  new Input({ formats: [MP4, QTFF, MATROSKA, WEBM, OGG, MP3, ADTS, MPEG_TS], source: new BlobSource(file) });

/** When a track's sound starts. What comes before zero is the encoder's own. */
export const startOf = async (track: InputAudioTrack): Promise<number> => Math.max(0, await track.getFirstTimestamp());

/** The rate and channels that the decoder really gives, and the length; undefined if the browser cannot stream it. */
export async function probeMedia(
  file: Blob,
): Promise<{ sampleRate: number; channels: number; seconds: number } | undefined> {
  const input = openMedia(file);
  try {
    const track = await input.getPrimaryAudioTrack();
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

/** The first sound track, of at most `frames`, with silence in its gaps so that it stays in step with a picture. */
export async function* mediaBlocks(file: Blob, format: AudioFormat, frames: number): AsyncIterable<Block> {
  const { sampleRate, channels } = format;
  const blank = (length: number): Block => Array.from({ length: channels }, () => new Float32Array(length));
  const input = openMedia(file);
  try {
    const track = (await input.getPrimaryAudioTrack()) as InputAudioTrack;
    const start = await startOf(track);
    // Matroska counts in milliseconds, so its first sample may seem a little early.
    const tickFrames = sampleRate / (await track.getTimeResolution());
    let done = 0;
    for await (const sample of new AudioSampleSink(track).samples()) {
      if (sample.sampleRate !== sampleRate) throw new Error('Its sample rate changes part of the way through.');
      const block = blank(sample.numberOfFrames);
      block.forEach((samples, channel) => {
        sample.copyTo(samples, { planeIndex: channel % sample.numberOfChannels, format: 'f32-planar' });
      });
      const at = Math.min(frames, Math.round((sample.timestamp - start) * sampleRate));
      sample.close();
      while (at - done > GAP_SECONDS * sampleRate) {
        const length = Math.min(at - done, sampleRate);
        done += length;
        yield blank(length);
      }
      const skipped = done === 0 && -at >= tickFrames ? -at : 0;
      const kept = cut(block, skipped, skipped + frames - done);
      done += kept[0].length;
      yield kept;
    }
  } finally {
    input.dispose();
  }
}
