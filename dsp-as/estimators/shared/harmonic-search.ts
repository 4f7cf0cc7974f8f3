import { Complexes, Doubles, ZERO, complexes, doubles, norm, phasor, plus, times } from '../../math/complex';
import { dft, nextPowerOfTwo } from '../../math/dft';
import { TWO_PI } from '../../math/scalar';

/** Points of the spectrum, and steps of the top harmonic, across one bin's width. */
const OVERSAMPLING: i32 = 8;
/** The least number of steps from one point of the spectrum to the next. */
const MIN_STEPS: i32 = 4;
/** With fewer periods in the window, the harmonics of any fundamental would cover the whole spectrum. */
const MIN_PERIODS: f64 = 1.25;
/** A harmonic must hold this many bins' worth of the mean spectrum to count. */
const NOISE_BINS: f64 = 2;
/** The share of a line's power that leaks halfway to the next harmonic, times the periods in the window squared. */
const LEAKAGE: f64 = 0.1;

/** The power of the sinusoid at `frequency`, in cycles a sample, over the first `window` samples. */
export function powerAt(signal: Complexes, window: i32, frequency: f64): f64 {
  const turn = phasor(TWO_PI * frequency);
  let sum = ZERO;
  for (let n = 0; n < window; n++) sum = plus(times(sum, turn), signal[n]);
  return norm(sum) / window / window;
}

/** The parabola through the three nearest points of a periodic spectrum whose size is a power of two. */
function interpolate(spectrum: Doubles, position: f64): f64 {
  const mask = spectrum.length - 1;
  const bin = <i32>nearest(position);
  const offset = position - bin;
  const below = spectrum[(bin - 1) & mask];
  const middle = spectrum[bin & mask];
  const above = spectrum[(bin + 1) & mask];
  return middle + 0.5 * offset * (above - below + offset * (above - 2 * middle + below));
}

/**
 * The fundamental whose harmonics hold the most power in the first `window` samples, in cycles a sample.
 * Each harmonic used pays a toll, so that half the true fundamental, which needs twice as many, loses.
 * Returns 0 for silence, or if the share of the power that is left after the tolls is under `minShare`.
 */
export function searchFundamental(signal: Complexes, window: i32, harmonics: i32, minShare: f64 = -Infinity): f64 {
  const size = nextPowerOfTwo(OVERSAMPLING * window);
  const spectrum = complexes(size);
  let energy: f64 = 0;
  for (let n = 0; n < window; n++) {
    spectrum[n] = signal[n];
    energy += norm(signal[n]);
  }
  if (energy == 0) return 0;
  dft(spectrum);
  const shares = doubles(size);
  for (let bin = 0; bin < size; bin++) shares[bin] = norm(spectrum[bin]) / (energy * window);

  let best: f64 = 0;
  let bestScore = minShare;
  for (let frequency = MIN_PERIODS / window; frequency < 0.5;) {
    // A harmonic near a whole turn would alias to below the fundamental, and pose as a lower tone's.
    const distinct = <i32>min<f64>(harmonics, 1 / frequency - 1);
    const periods = frequency * window;
    const toll = NOISE_BINS / window + LEAKAGE / (periods * periods);
    for (let sign = 1; sign >= -1; sign -= 2) {
      let score: f64 = 0;
      for (let m = 1; m <= distinct; m++) {
        score += interpolate(shares, frequency * sign * m * size) - toll;
        if (score <= bestScore) continue;
        bestScore = score;
        best = frequency * sign;
      }
    }
    frequency += 1 / (<f64>size * max(distinct, MIN_STEPS));
  }
  return best;
}
