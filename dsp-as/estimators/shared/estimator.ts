import {
  Complex,
  Complexes,
  Doubles,
  complex,
  complexes,
  doubles,
  magnitude,
  norm,
  scaleAll,
} from '../../math/complex';

/** An estimate this many times the input's peak has diverged. */
const DIVERGED: f64 = 1e6;

/** Estimates for every sample. A filter that diverges writes NaN at that sample of `signal`, and stops. */
export class Track {
  readonly signal: Complexes;
  /** In cycles per sample. */
  readonly frequency: Doubles;

  constructor(length: i32, hasFrequency: bool = true) {
    this.signal = complexes(length);
    this.frequency = doubles(hasFrequency ? length : 0);
  }
}

export function peakOf(signal: Complexes): f64 {
  let peak: f64 = 0;
  for (let n = 0; n < signal.length; n++) peak = max(peak, magnitude(signal[n]));
  return peak;
}

/** Scales a signal to a mean power, so that no result depends on its units. Returns the factor that undoes it. */
export function normalise(signal: Complexes, power: f64 = 1): f64 {
  const peak = peakOf(signal);
  if (peak < f64.MIN_NORMAL_VALUE) return 1;
  scaleAll(signal, 1 / peak);
  let energy: f64 = 0;
  for (let n = 0; n < signal.length; n++) energy += norm(signal[n]);
  const level = sqrt(energy / (power * signal.length));
  scaleAll(signal, 1 / level);
  return peak * level;
}

/** A filter that takes one sample at a time. */
export abstract class Estimator {
  /** The latest estimate of the fundamental, in cycles per sample. */
  frequency: f64 = 0;

  /** Takes in sample `n`, and returns the estimate of its noise-free part. */
  abstract step(sample: Complex, n: i32): Complex;

  /** Runs over the whole signal. The estimates are multiplied by `scale`. */
  run(signal: Complexes, scale: f64): Track {
    const track = new Track(signal.length);
    const limit = DIVERGED * peakOf(signal);
    for (let n = 0; n < signal.length; n++) {
      const estimate = this.step(signal[n], n);
      const healthy = norm(estimate) <= limit * limit && isFinite(this.frequency);
      track.signal[n] = healthy ? estimate : complex(NaN);
      if (!healthy) break;
      track.frequency[n] = this.frequency;
    }
    scaleAll(track.signal, scale);
    return track;
  }
}
