/** A formant voice: a sawtooth for the glottis, and a cascade of resonators for the mouth. */
import type { IAudioNode, IOfflineAudioContext } from 'standardized-audio-context';
import { toRatio } from '../../util/cents.js';
import { noteFrequency } from '../../music/notes.js';
import type { Score } from './score.js';

/** The centre and the bandwidth of each formant of "ah", in Hz. */
const FORMANTS = [
  [730, 100],
  [1150, 120],
  [2500, 170],
  [3400, 250],
];
/** The time constant of a change of pitch or loudness. */
const GLIDE_SECONDS = 0.02;
const VIBRATO = { hz: 5.5, cents: 20 };
const BREATH_SECONDS = 0.2;

/** Each note with its length in seconds, and how many cents it is off. */
function song(notes: [name: string, seconds: number, cents: number][]): Score {
  function perform(context: IOfflineAudioContext): void {
    const [glottis, vibrato] = [context.createOscillator(), context.createOscillator()];
    const [depth, breath] = [context.createGain(), context.createGain()];
    glottis.type = 'sawtooth';
    vibrato.frequency.value = VIBRATO.hz;
    depth.gain.value = VIBRATO.cents;
    breath.gain.value = 0;
    vibrato.connect(depth).connect(glottis.detune);
    const mouth = FORMANTS.map(([hz, bandwidth]) => {
      const resonator = context.createBiquadFilter();
      resonator.frequency.value = hz;
      resonator.Q.value = 20 * Math.log10(hz / bandwidth);
      return resonator;
    });
    [...mouth, breath, context.destination].reduce<IAudioNode<IOfflineAudioContext>>((a, b) => a.connect(b), glottis);
    let end = 0;
    for (const [name, seconds, cents] of notes) {
      const hz = noteFrequency(name) * toRatio(cents);
      if (end === 0) glottis.frequency.value = hz;
      else glottis.frequency.setTargetAtTime(hz, end, GLIDE_SECONDS);
      end += seconds;
    }
    breath.gain.setTargetAtTime(1, 0, GLIDE_SECONDS).setTargetAtTime(0, end, GLIDE_SECONDS);
    vibrato.start();
    glottis.start();
  }
  return { seconds: notes.reduce((total, [, seconds]) => total + seconds, BREATH_SECONDS), perform };
}

/** Long notes, for the Lab to capture. */
// prettier-ignore
export const HELD_NOTES = song([['A3', 6, 0], ['B3', 6, 0]]);

/** A singer who is not always in tune. */
// prettier-ignore
export const SCALE = song([
  ['A3', 1.6, 0], ['B3', 1.2, -8], ['C#4', 1.2, -21], ['D4', 1.2, 3], ['E4', 2, 12], ['C#4', 1.2, -2], ['A3', 2, 1],
]);
