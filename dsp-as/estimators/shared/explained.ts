// `explained`: the fraction of a signal's power that lies at the estimated frequencies, by blockwise demodulation.
// It is independent of the filter, which may have followed the waveform without finding its frequencies.

import { Complexes, Doubles, ONE, ZERO, complexes, norm, phasor, plus, times } from '../../math/complex';
import { TWO_PI, clamp } from '../../math/scalar';
import { Sound } from './sound';

/** Amplitudes are held for this many periods, so a frequency that is 1 % off keeps 70 % of its power, and 3 % off none. */
const BLOCK_PERIODS: f64 = 32;
/** And for this many beats between the closest lines, which resolves them. */
const BLOCK_BEATS: f64 = 4;

abstract class Demodulator {
  /** e^(−j·phase) of each line, at the latest sample. */
  readonly phasors: Complexes;

  constructor(count: i32) {
    this.phasors = complexes(count);
  }

  /** Advances `phasors` to sample `n`, and returns how many of them are in use. */
  abstract advance(n: i32): i32;

  /** The fraction of the power that the lines hold, less the bias from white noise. `lowest` is their least frequency. */
  explainedFraction(sound: Sound, lowest: f64): f64 {
    const phasors = this.phasors;
    const sums = complexes(phasors.length);
    const blocks = <i32>max<f64>(1, (sound.length * lowest) / BLOCK_PERIODS);
    let linePower: f64 = 0;
    for (let block = 1, n = 0; block <= blocks; block++) {
      const end = <i32>((<i64>sound.length * block) / blocks);
      const length = end - n;
      let noiseBias: f64 = 0;
      for (; n < end; n++) {
        const count = this.advance(n);
        for (let i = 0; i < count; i++) sums[i] = plus(sums[i], times(phasors[i], sound.samples[n]));
        noiseBias += count * norm(sound.samples[n]);
      }
      for (let i = 0; i < sums.length; i++) {
        linePower += norm(sums[i]) / length;
        sums[i] = ZERO;
      }
      linePower -= noiseBias / length;
    }
    return clamp<f64>((sound.sides * linePower) / sound.length, 0, 1);
  }
}

class HarmonicDemodulator extends Demodulator {
  private phase: f64 = 0;

  constructor(
    count: i32,
    private readonly track: Doubles,
    private readonly highest: f64,
  ) {
    super(count);
  }

  advance(n: i32): i32 {
    const frequency = this.track[n];
    if (frequency == 0) return 0;
    this.phase += frequency - nearest(this.phase);
    const first = phasor(-TWO_PI * this.phase);
    const count = <i32>min<f64>(this.phasors.length, this.highest / abs(frequency));
    for (let i = 0, harmonicPhasor = first; i < count; i++, harmonicPhasor = times(harmonicPhasor, first))
      this.phasors[i] = harmonicPhasor;
    return count;
  }
}

class SinusoidDemodulator extends Demodulator {
  private readonly steps: Complexes;

  constructor(frequencies: Doubles) {
    super(frequencies.length);
    this.steps = complexes(frequencies.length);
    for (let i = 0; i < frequencies.length; i++) {
      this.steps[i] = phasor(-TWO_PI * frequencies[i]);
      this.phasors[i] = frequencies[i] == 0 ? ZERO : ONE;
    }
  }

  advance(n: i32): i32 {
    for (let i = 0; n > 0 && i < this.phasors.length; i++) this.phasors[i] = times(this.phasors[i], this.steps[i]);
    return this.phasors.length;
  }
}

/** The fraction of a sound's power that lies on the harmonics of a fundamental given at each sample, or 0 for none. */
export function explainedByHarmonics(sound: Sound, track: Doubles, harmonics: i32): f64 {
  let cycles: f64 = 0;
  let voiced = 1;
  for (let n = 0; n < track.length; n++) {
    cycles += abs(track[n]);
    voiced += <i32>(track[n] != 0);
  }
  return new HarmonicDemodulator(harmonics, track, 1 / sound.sides).explainedFraction(sound, cycles / voiced);
}

/** The fraction of a sound's power that lies at these frequencies. Those that are 0 do not count. */
export function explainedBySinusoids(sound: Sound, frequencies: Doubles): f64 {
  let lowest: f64 = 0.5;
  for (let i = 0; i < frequencies.length; i++) {
    if (frequencies[i] == 0) continue;
    lowest = min(lowest, abs(frequencies[i]));
    for (let j = 0; j < i; j++)
      lowest = min(lowest, (BLOCK_PERIODS / BLOCK_BEATS) * abs(frequencies[i] - frequencies[j]));
  }
  return new SinusoidDemodulator(frequencies).explainedFraction(sound, lowest);
}
