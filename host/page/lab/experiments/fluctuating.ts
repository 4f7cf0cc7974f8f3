// Nishi, section 5: harmonics whose amplitudes or pitch fluctuate by the paper's equation 1. The paper repeats one
// recorded period of a vowel and gives no figures. Its theory of the comb types takes the harmonics as equally strong.
import type { Complex } from '../../../estimators/index.js';
import { addComplexNoise, belowDb, gaussians, harmonicSum, runningSum, series, type Trial } from './synthesis.js';

export const FLUCTUATING_RATE = 8000;
const PITCH_HZ = 200;
const HARMONICS = 16;
/** σ_a² and σ_ω², per second. */
const FLUCTUATIONS = { amplitude: [0.5, 0], pitch: [0, 0.05], both: [0.5, 0.05] };

export type Fluctuation = keyof typeof FLUCTUATIONS;

export interface FluctuatingTrial extends Trial {
  fluctuation: Fluctuation;
  /** The relative amplitude at a frequency in Hz. Default: flat. */
  envelope?: (hz: number) => number;
}

export interface Fluctuating {
  clean: Complex;
  noisy: Complex;
  /** The truth, as `kalmanBucy` takes it. */
  model: {
    frequency: number;
    powers: Float64Array;
    noiseVariance: number;
    amplitudeFluctuation: number;
    pitchFluctuation: number;
  };
}

export function fluctuating(trial: FluctuatingTrial): Fluctuating {
  const { seed, fluctuation, snrDb = 0, length = FLUCTUATING_RATE, envelope = (): number => 1 } = trial;
  const gaussian = gaussians(seed);
  const [amplitudeFluctuation, pitchFluctuation] = FLUCTUATIONS[fluctuation].map((rate) => rate / FLUCTUATING_RATE);
  const wander = (variance: number, drift = 0): Float64Array =>
    runningSum(series(length, () => drift + Math.sqrt(variance) * gaussian()));
  const shape = series(HARMONICS, (i) => envelope((i + 1) * PITCH_HZ) ** 2);
  const total = shape.reduce((sum, power) => sum + power);
  const powers = shape.map((power) => power / total);
  // The drift of −σ² in the logarithm keeps each harmonic's mean power constant.
  const levels = Array.from(powers, () => wander(amplitudeFluctuation, -amplitudeFluctuation).map(Math.exp));
  const frequency = PITCH_HZ / FLUCTUATING_RATE;
  const turns = wander(pitchFluctuation).map((radians, n) => frequency * n + radians / (2 * Math.PI));
  const phases = Array.from(powers, () => Math.PI * gaussian());
  const clean = harmonicSum(turns, phases, (m, n) => Math.sqrt(powers[m - 1]) * levels[m - 1][n]);
  const noiseVariance = belowDb(1, snrDb);
  return {
    clean,
    noisy: addComplexNoise(clean, noiseVariance, gaussian),
    model: { frequency, powers, noiseVariance, amplitudeFluctuation, pitchFluctuation },
  };
}
