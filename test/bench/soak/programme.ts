// What the soak plays between its first and last minute.
import { atRms, fromDecibels, seeded, sum, tone, whiteNoise } from '../../support/signals.js';
import { mains, plucks, recordedVoice } from '../common/sounds.js';
import { RATE } from '../common/stream.js';

/** Every loop is this long. Whole tenths of a hertz fit into it, so a held note never breaks. */
const LOOP_SECONDS = 10;
const LOOP = LOOP_SECONDS * RATE;
/** A scene lasts up to two minutes. */
const MOST_LOOPS = 12;

/**
 * Yields `seconds` of sound, in loops. The third quarter is one unbroken note in hum and noise, so that neither Kalman
 * filter restarts. The rest is scenes in a seeded order, from −50 to +15 dB about their usual level.
 */
export function* programme(seconds: number): Generator<Float32Array> {
  const hiss = whiteNoise(LOOP, 1e-3, 7);
  const voice = atRms(recordedVoice(), 0.05);
  const held = sum(hiss, tone({ hz: 220.3, seconds: LOOP_SECONDS, seed: 1 }), mains(49.9, LOOP_SECONDS));
  const scenes = [
    sum(hiss, voice),
    sum(whiteNoise(LOOP, 0.03, 8), voice),
    sum(hiss, voice, mains(60.1, LOOP_SECONDS)),
    sum(hiss, plucks()),
    sum(hiss, plucks(), mains(50, LOOP_SECONDS)),
    sum(hiss, plucks(), voice).map((value) => Math.max(-0.05, Math.min(0.05, value)) + 0.1),
    whiteNoise(LOOP, 0.1, 9),
    new Float32Array(LOOP),
    held,
  ];
  const { uniform } = seeded(1);
  const loops = Math.round(seconds / LOOP_SECONDS);
  let scene = scenes[0];
  for (let loop = 0, left = 0; loop < loops; loop++, left--) {
    if (left === 0) {
      const gain = fromDecibels(65 * uniform() - 50);
      scene = scenes[Math.floor(uniform() * scenes.length)].map((value) => gain * value);
      left = Math.ceil(uniform() * MOST_LOOPS);
    }
    yield Math.floor((4 * loop) / loops) === 2 ? held : scene;
  }
}
