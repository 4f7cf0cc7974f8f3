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
  readonly turns: Complexes;

  constructor(count: i32) {
    this.turns = complexes(count);
  }

  /** Moves `turns` on to sample `n`, and returns how many of them are in use. */
  abstract advance(n: i32): i32;

  /** The share of the power that the lines hold, less the bias from white noise. `lowest` is their least frequency. */
  shareOf(sound: Sound, lowest: f64): f64 {
    const turns = this.turns;
    const sums = complexes(turns.length);
    const blocks = <i32>max<f64>(1, (sound.length * lowest) / BLOCK_PERIODS);
    let held: f64 = 0;
    for (let block = 1, n = 0; block <= blocks; block++) {
      const end = <i32>((<i64>sound.length * block) / blocks);
      const length = end - n;
      let chance: f64 = 0;
      for (; n < end; n++) {
        const count = this.advance(n);
        for (let i = 0; i < count; i++) sums[i] = plus(sums[i], times(turns[i], sound.samples[n]));
        chance += count * norm(sound.samples[n]);
      }
      for (let i = 0; i < sums.length; i++) {
        held += norm(sums[i]) / length;
        sums[i] = ZERO;
      }
      held -= chance / length;
    }
    return clamp<f64>((sound.sides * held) / sound.length, 0, 1);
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
    const count = <i32>min<f64>(this.turns.length, this.highest / abs(frequency));
    for (let i = 0, turn = first; i < count; i++, turn = times(turn, first)) this.turns[i] = turn;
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
      this.turns[i] = frequencies[i] == 0 ? ZERO : ONE;
    }
  }

  advance(n: i32): i32 {
    for (let i = 0; n > 0 && i < this.turns.length; i++) this.turns[i] = times(this.turns[i], this.steps[i]);
    return this.turns.length;
  }
}

/** The share of a sound's power that lies on the harmonics of a fundamental given at each sample, or 0 for none. */
export function explainedByHarmonics(sound: Sound, track: Doubles, harmonics: i32): f64 {
  let turns: f64 = 0;
  let voiced = 1;
  for (let n = 0; n < track.length; n++) {
    turns += abs(track[n]);
    voiced += <i32>(track[n] != 0);
  }
  return new HarmonicDemodulator(harmonics, track, 1 / sound.sides).shareOf(sound, turns / voiced);
}

/** The share of a sound's power that lies at these frequencies. Those that are 0 do not count. */
export function explainedBySinusoids(sound: Sound, frequencies: Doubles): f64 {
  let lowest: f64 = 0.5;
  for (let i = 0; i < frequencies.length; i++) {
    if (frequencies[i] == 0) continue;
    lowest = min(lowest, abs(frequencies[i]));
    for (let j = 0; j < i; j++)
      lowest = min(lowest, (BLOCK_PERIODS / BLOCK_BEATS) * abs(frequencies[i] - frequencies[j]));
  }
  return new SinusoidDemodulator(frequencies).shareOf(sound, lowest);
}
