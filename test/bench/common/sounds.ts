// Sounds that need no corpus, so that speed and endurance can be measured on any machine.
import { atRms, joined, tone, type Tone } from '../../support/signals.js';
import { resample } from '../speech/resample.js';
import { once, RATE } from './stream.js';
import { readWav } from './wav.js';

/** Twelve seconds of a real voice, from the audio-lena package. */
export const recordedVoice = once(() => {
  const { rate, samples } = readWav('node_modules/audio-lena/lena.wav');
  return resample(samples, rate, RATE);
});

/** Hum at −34 dBFS. Unless `more` says otherwise it has eight harmonics, the even ones weaker. */
export const mains = (hz: Tone['hz'], seconds: number, more: Partial<Tone> = {}) =>
  atRms(tone({ hz, seconds, partials: [1, 0.25, 0.33, 0.12, 0.2, 0.08, 0.14, 0.06], seed: 3, ...more }), 0.02);

/** From E1 to C7, with leaps both ways. */
export const PLUCKS_HZ = [82.41, 329.63, 110, 41.2, 440, 196, 2093, 146.83, 61.74, 987.77, 246.94, 523.25];

/** Each of `PLUCKS_HZ` for one second, on a stiff string with many partials. */
export const plucks = once(() => {
  const partials = Array.from({ length: 24 }, (_, i) => 0.1 / (i + 1));
  return joined(...PLUCKS_HZ.map((hz, seed) => tone({ hz, seconds: 1, partials, stretch: 1e-4, decay: 1.5, seed })));
});
