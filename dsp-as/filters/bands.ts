import { Spectrum } from '../math/real-fft';
import { Floats, LANES, add, floats, load4, mul, mulAdd, roundUpToLanes } from '../math/vector';
import { splat, store4, sumLanes } from '../math/vector';

export const BANDS: i32 = 48;

/** The power density of an empty band, per Hz: about −180 dBFS in all. */
export const SILENT_DENSITY: f32 = 1e-22;

/** Below the knee the bands are as fine as a 21 ms window resolves, and separate a voice's harmonics. */
const FINEST_HZ: f64 = 46.875;
const KNEE_BAND: i32 = 16;
/** Above the knee the spacing grows as this power of frequency, which puts the last band near 20 kHz. */
const WIDENING: f64 = 1.41;

/** The centre of each band in Hz, and one more for the last band's upper edge. The same at every sample rate. */
export function bandCentres(): Floats {
  const centres = floats(BANDS + 1);
  for (let band = 1, hz = 0.0; band <= BANDS; band++) {
    hz += band <= KNEE_BAND ? FINEST_HZ : FINEST_HZ * Math.exp(WIDENING * Math.log(hz / (KNEE_BAND * FINEST_HZ)));
    centres[band] = <f32>hz;
  }
  return centres;
}

/** Overlapping triangular bands: gathers the power of FFT bins into them, and spreads their gains over the bins. */
export class Bands {
  readonly count: i32;
  /** Each band's width in Hz, as far as it lies below half the sample rate. */
  readonly widths: Floats;
  /** The first bin at or above each centre. */
  private readonly firstBin: StaticArray<i32>;
  /** How far each bin lies from one centre to the next, from 0 to 1. */
  private readonly position: Floats;
  /** The bands' triangles one after another, each padded to whole vectors and scaled to give a density. */
  private readonly weights: Floats;
  private readonly bins: i32;

  /** For spectra of `size` samples under a window with an energy of 1. The last of `centres` is only an upper edge. */
  constructor(
    sampleRate: f64,
    size: i32,
    readonly centres: Floats = bandCentres(),
  ) {
    const bins = size / 2 + 1;
    const bands = centres.length - 1;
    this.count = bands;
    this.bins = bins;
    this.widths = floats(bands);
    this.firstBin = new StaticArray<i32>(bands + 1);
    this.position = floats(bins + LANES);
    this.weights = floats(2 * bins + bands * LANES);
    const binHz = <f32>(sampleRate / size);
    for (let band = 1; band <= bands; band++) {
      this.firstBin[band] = min(bins, <i32>ceil(centres[band] / binHz));
      for (let bin = this.firstBin[band - 1]; bin < this.firstBin[band]; bin++) {
        this.position[bin] = (<f32>bin * binHz - centres[band - 1]) / (centres[band] - centres[band - 1]);
      }
    }
    for (let band = 0, at = 0; band < bands; band++) {
      const from = this.firstBin[max(band - 1, 0)];
      const count = this.firstBin[band + 1] - from;
      let total: f32 = 0;
      for (let i = 0; i < count; i++) {
        const position = this.position[from + i];
        total += this.weights[at + i] = from + i < this.firstBin[band] ? position : 1 - position;
      }
      this.widths[band] = (band == 0 ? total - 0.5 : total) * binHz;
      for (let i = 0; i < count && total > 0; i++) this.weights[at + i] *= 2 / (total * <f32>sampleRate);
      at += roundUpToLanes(count);
    }
  }

  /** Gives each band's power density, which is never under `SILENT_DENSITY`. */
  gather(spectrum: Spectrum, densities: Floats): void {
    const weights = this.weights;
    const re = spectrum.re;
    const im = spectrum.im;
    for (let band = 0, at = 0, count = this.count; band < count; band++) {
      let power = splat(0);
      const end = this.firstBin[band + 1];
      for (let bin = this.firstBin[max(band - 1, 0)]; bin < end; bin += LANES, at += LANES) {
        const squared = mulAdd(load4(re, bin), load4(re, bin), load4(im, bin), load4(im, bin));
        power = add(power, mul(load4(weights, at), squared));
      }
      densities[band] = SILENT_DENSITY + sumLanes(power);
    }
  }

  /** Gives the real and imaginary densities of a cross-spectrum, in the lowest `count` bands. */
  gatherComplex(products: Spectrum, count: i32, re: Floats, im: Floats): void {
    for (let band = 0, at = 0; band < count; band++) {
      let sumRe = splat(0);
      let sumIm = sumRe;
      const end = this.firstBin[band + 1];
      for (let bin = this.firstBin[max(band - 1, 0)]; bin < end; bin += LANES, at += LANES) {
        sumRe = add(sumRe, mul(load4(this.weights, at), load4(products.re, bin)));
        sumIm = add(sumIm, mul(load4(this.weights, at), load4(products.im, bin)));
      }
      re[band] = sumLanes(sumRe);
      im[band] = sumLanes(sumIm);
    }
  }

  /** Interpolates linearly between the bands' values. Bins above the last centre take the last value. */
  spread(values: Floats, perBin: Floats): void {
    const position = this.position;
    for (let band = 0, count = this.count; band < count; band++) {
      const last = band == count - 1;
      const start = splat(values[band]);
      const rise = splat(last ? 0 : values[band + 1] - values[band]);
      const end = last ? this.bins : this.firstBin[band + 1];
      for (let bin = this.firstBin[band]; bin < end; bin += LANES) {
        store4(perBin, bin, add(start, mul(rise, load4(position, bin))));
      }
    }
  }

  /** Raises each band's value to at least that of the first bin from its centre on. */
  raiseTo(perBin: Floats, values: Floats): void {
    for (let band = 0; band < this.count; band++) {
      const value = perBin[min(this.firstBin[band], this.bins - 1)];
      if (value > values[band]) values[band] = value;
    }
  }
}
