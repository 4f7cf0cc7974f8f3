import type { IAudioBuffer } from 'standardized-audio-context';
import type { Score } from './score.js';

/** The recording holds the start of each of these notes, one after another. */
export const TRUMPET_NOTES = ['As3', 'Ds4', 'F4', 'G4'];
export const TRUMPET_NOTE_SECONDS = 1.2;

const BEAT_SECONDS = 0.38;
const RELEASE_SECONDS = 0.03;
/** The beat on which each note starts, its place in the recording, and its length in beats. */
// prettier-ignore
const TUNE = [
  [2, 0, 1], [3, 1, 2], [5, 2, 1], [6, 3, 3],
  [11, 3, 1], [12, 2, 1], [13, 1, 1], [14, 2, 3],
  [19, 0, 1], [20, 2, 1], [21, 3, 1], [22, 1, 3],
];
const BEATS = 26;

/** A call in E♭, put together from a trumpet's recorded notes. */
export const trumpetTune = (notes: IAudioBuffer): Score => ({
  seconds: BEATS * BEAT_SECONDS,
  perform(context) {
    for (const [beat, note, beats] of TUNE) {
      const [source, envelope] = [context.createBufferSource(), context.createGain()];
      const start = beat * BEAT_SECONDS;
      source.buffer = notes;
      envelope.gain.setTargetAtTime(0, start + beats * BEAT_SECONDS - 3 * RELEASE_SECONDS, RELEASE_SECONDS);
      source.connect(envelope).connect(context.destination);
      source.start(start, note * TRUMPET_NOTE_SECONDS, TRUMPET_NOTE_SECONDS);
    }
  },
});
