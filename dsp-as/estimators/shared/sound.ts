import { Complex, Complexes, ZERO, minus, norm, plus, scaled } from '../../math/complex';
import { hann } from '../../math/dft';
import { normalise } from './estimator';

/** An opening with less than this fraction of the mean power is a lead-in. */
const QUIET: f64 = 0.75;
/** The fewest samples that an estimator takes. */
export const MIN_LENGTH: i32 = 16;

/** The DC offset: a Hann-weighted mean of `length` samples, so that a partial period does not bias it. */
export function offsetOf(samples: Complexes, length: i32 = samples.length): Complex {
  let sum = ZERO;
  for (let n = 0; n < length; n++) sum = plus(sum, scaled(minus(samples[n], samples[0]), hann(n, length)));
  return plus(samples[0], scaled(sum, 1 / <f64>length));
}

/** Subtracts the offset from the first `length` samples, and returns it. */
export function removeOffset(samples: Complexes, length: i32 = samples.length): Complex {
  const offset = offsetOf(samples, length);
  for (let n = 0; n < length; n++) samples[n] = minus(samples[n], offset);
  return offset;
}

export function powerOf(samples: Complexes, from: i32, to: i32): f64 {
  let energy: f64 = 0;
  for (let n = from; n < to; n++) energy += norm(samples[n]);
  return energy / (to - from);
}

/** The end of a quiet lead-in, by a CUSUM of the power, or 0. The samples must have no DC offset. */
export function onsetOf(samples: Complexes): i32 {
  const power = powerOf(samples, 0, samples.length);
  let onset = 0;
  let deficit: f64 = 0;
  let deepest: f64 = 0;
  for (let n = 0; n < samples.length - MIN_LENGTH; n++) {
    deficit += power - norm(samples[n]);
    if (deficit > deepest) onset = n + 1;
    deepest = max(deepest, deficit);
  }
  return deepest > (1 - QUIET) * power * onset ? onset : 0;
}

/** A signal normalised in place: with no DC offset, and at unit power unless it is silent. */
export class Sound {
  readonly offset: Complex;
  /** The factor that undoes the scaling. */
  readonly scale: f64;
  readonly onset: i32;

  constructor(
    readonly samples: Complexes,
    /** Whether the samples are real-valued, with each sinusoid mirrored at its negative frequency. */
    readonly real: bool,
  ) {
    this.offset = removeOffset(samples);
    this.scale = normalise(samples);
    this.onset = onsetOf(samples);
  }

  get length(): i32 {
    return this.samples.length;
  }

  /** The spectral lines that one sinusoid has. */
  get sides(): f64 {
    return this.real ? 2 : 1;
  }
}
