// The peaks of the waveform between its samples (ITU-R BS.1770-4, annex 2), by windowed-sinc interpolation.
import type { Block } from './format.js';

/** Twice the standard's, so that a peak is missed by under 0.17 dB even at the Nyquist frequency. */
const OVERSAMPLING = 8;
/** Half the interpolator's length, which is also its delay. */
export const PEAK_DELAY_FRAMES = 24;
const TAPS = 2 * PEAK_DELAY_FRAMES;
/** No real sound peaks more than this many times over both of the samples beside the peak. */
const MAX_OVERSHOOT = 3;

const KERNELS = Array.from({ length: OVERSAMPLING - 1 }, (_, phase) =>
  Float64Array.from({ length: TAPS }, (_, tap) => {
    const angle = Math.PI * (tap - PEAK_DELAY_FRAMES + 1 - (phase + 1) / OVERSAMPLING);
    return (Math.sin(angle) / angle) * Math.cos(angle / TAPS) ** 2;
  }),
);

/** The highest point between the samples in the middle of the taps that start at `at`. */
function peakBetween(samples: Float32Array, at: number): number {
  let peak = 0;
  for (const kernel of KERNELS) {
    let sum = 0;
    for (let tap = 0; tap < TAPS; tap++) sum += kernel[tap] * samples[at + tap];
    peak = Math.max(peak, Math.abs(sum));
  }
  return peak;
}

export class TruePeaks {
  private readonly histories: Float32Array[] = [];

  /** Peaks under `floor` are not of interest, and may be read too low. That spares nearly all of the work. */
  constructor(private readonly floor: number) {}

  /** The peak of any channel between each sample and the one before, delayed by `PEAK_DELAY_FRAMES` − 1. */
  of(block: Block): Float32Array {
    const peaks = new Float32Array(block[0].length);
    const least = this.floor / MAX_OVERSHOOT;
    block.forEach((channel, index) => {
      const samples = new Float32Array(TAPS - 1 + channel.length);
      samples.set(this.histories[index] ?? []);
      samples.set(channel, TAPS - 1);
      for (let i = 0; i < peaks.length; i++) {
        const middle = i + PEAK_DELAY_FRAMES;
        const beside = Math.max(Math.abs(samples[middle - 1]), Math.abs(samples[middle]));
        peaks[i] = Math.max(peaks[i], beside, beside > least ? peakBetween(samples, i) : 0);
      }
      this.histories[index] = samples.slice(channel.length);
    });
    return peaks;
  }
}
