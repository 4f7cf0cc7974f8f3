import { HILBERT_EDGE_HZ, Hilbert } from '../filters/hilbert';
import { cosCycles, sinCycles } from '../math/phasor';
import {
  Floats,
  LANES,
  add,
  clear,
  floats,
  load4,
  mul,
  mulAdd,
  mulSub,
  splat,
  store4,
  sub,
  sumLanes,
} from '../math/vector';
import { History } from './history';
import { MAX_HARMONICS } from './pitch';
import { partialRatio, ratioPerStretch } from './stiff-string';

/** The most samples in one step of the estimator. */
export const MAX_STEP: i32 = 32;
/** The length of a row of `phasorRe`: every harmonic and the estimator's three shared states, in whole vectors. */
export const ROW: i32 = MAX_HARMONICS + LANES;

/**
 * The signal model: c_m = a_m·e^(2πj·φ_m), a slowly changing amplitude on a carrier that turns at the
 * partial's frequency. Time is in samples, frequency in cycles a sample and phase in cycles.
 * Lanes past `count` are zero.
 */
export class Partials {
  count: i32 = 0;
  /** The first partial's frequency, and its change in a sample. */
  frequency: f64 = 0;
  slope: f64 = 0;
  stretch: f64 = 0;
  readonly re: Floats = floats(ROW);
  readonly im: Floats = floats(ROW);
  /** φ_m, unwrapped. */
  readonly phase: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  /** Each partial's frequency over the first's, and the derivative of that by B. */
  readonly ratio: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  readonly ratioSlope: Floats = floats(ROW);

  /** From `compare`: a row of carriers for each sample, and what the model left unexplained. */
  readonly phasorRe: Floats = floats(MAX_STEP * ROW);
  readonly phasorIm: Floats = floats(MAX_STEP * ROW);
  readonly errorRe: Floats = floats(MAX_STEP);
  readonly errorIm: Floats = floats(MAX_STEP);
  /** From `compare`: that error, summed over the step as each carrier sees it. */
  readonly missRe: Floats = floats(ROW);
  readonly missIm: Floats = floats(ROW);

  private wanted: i32 = 0;
  private readonly inUse: Floats = floats(ROW);
  private readonly image: Floats = floats(ROW);
  private readonly start: Floats = floats(ROW);
  private readonly turn: Floats = floats(ROW);
  private readonly turnRe: Floats = floats(ROW);
  private readonly turnIm: Floats = floats(ROW);

  constructor(private readonly hilbert: Hilbert) {}

  /** Starts silent, with as many of `wanted` partials as the Hilbert stage lets through. */
  reset(frequency: f64, stretch: f64, wanted: i32): void {
    const top = this.hilbert.reachHz / this.hilbert.outputRate;
    this.wanted = wanted;
    let count = 1;
    while (count < wanted && partialRatio(count + 1, stretch) * frequency <= top) count++;
    this.count = count;
    this.frequency = frequency;
    this.slope = 0;
    clear(this.re);
    clear(this.im);
    clear(this.inUse);
    clear(this.ratioSlope);
    for (let m = 0; m < count; m++) {
      this.phase[m] = 0;
      this.inUse[m] = 1;
    }
    this.setStretch(stretch);
  }

  /** Whether these are still the partials of a string with this B: the pitch may have carried some out, or made room. */
  suit(wanted: i32, stretch: f64): bool {
    const hilbert = this.hilbert;
    const highestHz = partialRatio(this.count, stretch) * this.frequency * hilbert.outputRate;
    const hasRoom = this.count < wanted && highestHz * (this.count + 2) < hilbert.reachHz * this.count;
    return wanted == this.wanted && !hasRoom && highestHz < hilbert.reachHz + HILBERT_EDGE_HZ;
  }

  setStretch(stretch: f64): void {
    this.stretch = stretch;
    for (let m = 0; m < this.count; m++) {
      const ratio = partialRatio(m + 1, stretch);
      this.ratio[m] = ratio;
      this.ratioSlope[m] = <f32>ratioPerStretch(m + 1, stretch, ratio);
    }
  }

  power(m: i32): f32 {
    return this.re[m] * this.re[m] + this.im[m] * this.im[m];
  }

  /** Runs the model over `length` samples of the history from `from`, and returns the error's mean power. */
  compare(history: History, from: i32, length: i32): f32 {
    this.aimCarriers(length);
    const count = this.count;
    const phasorRe = this.phasorRe;
    const phasorIm = this.phasorIm;
    let energy: f32 = 0;
    for (let n = 0, row = 0; n < length; n++, row += ROW) {
      let sumRe = splat(0);
      let sumIm = splat(0);
      for (let m = 0; m < count; m += LANES) {
        const cos = load4(phasorRe, row + m);
        const sin = load4(phasorIm, row + m);
        const re = mulSub(load4(this.re, m), cos, load4(this.im, m), sin);
        const im = mulAdd(load4(this.re, m), sin, load4(this.im, m), cos);
        const image = load4(this.image, m);
        sumRe = add(sumRe, add(re, mul(image, re)));
        sumIm = add(sumIm, sub(im, mul(image, im)));
        if (n + 1 == length) continue;
        store4(phasorRe, row + ROW + m, mulSub(cos, load4(this.turnRe, m), sin, load4(this.turnIm, m)));
        store4(phasorIm, row + ROW + m, mulAdd(cos, load4(this.turnIm, m), sin, load4(this.turnRe, m)));
      }
      const errorRe = history.re[from + n] - sumLanes(sumRe);
      const errorIm = history.im[from + n] - sumLanes(sumIm);
      this.errorRe[n] = errorRe;
      this.errorIm[n] = errorIm;
      energy += errorRe * errorRe + errorIm * errorIm;
    }
    this.demodulateError(length);
    return energy / <f32>length;
  }

  /** Moves the carriers on by `length` samples. */
  advance(length: i32): void {
    const cycles = (this.frequency + 0.5 * this.slope * length) * length;
    for (let m = 0; m < this.count; m++) this.phase[m] += this.ratio[m] * cycles;
    this.frequency += this.slope * length;
  }

  private aimCarriers(length: i32): void {
    const hilbert = this.hilbert;
    const frequency = this.frequency + 0.5 * this.slope * length;
    for (let m = 0; m < this.count; m++) {
      const hz = this.ratio[m] * frequency * hilbert.outputRate;
      this.start[m] = <f32>(this.phase[m] - nearest(this.phase[m]));
      this.turn[m] = <f32>(this.ratio[m] * frequency);
      this.image[m] = hz < HILBERT_EDGE_HZ ? hilbert.gainAt(-hz) / hilbert.gainAt(hz) : 0;
    }
    for (let m = 0; m < this.count; m += LANES) {
      store4(this.phasorRe, m, mul(load4(this.inUse, m), cosCycles(load4(this.start, m))));
      store4(this.phasorIm, m, mul(load4(this.inUse, m), sinCycles(load4(this.start, m))));
      store4(this.turnRe, m, cosCycles(load4(this.turn, m)));
      store4(this.turnIm, m, sinCycles(load4(this.turn, m)));
    }
  }

  private demodulateError(length: i32): void {
    for (let m = 0; m < this.count; m += LANES) {
      let sumRe = splat(0);
      let sumIm = splat(0);
      for (let n = 0, at = m; n < length; n++, at += ROW) {
        const errorRe = splat(this.errorRe[n]);
        const errorIm = splat(this.errorIm[n]);
        sumRe = add(sumRe, mulAdd(errorRe, load4(this.phasorRe, at), errorIm, load4(this.phasorIm, at)));
        sumIm = add(sumIm, mulSub(errorIm, load4(this.phasorRe, at), errorRe, load4(this.phasorIm, at)));
      }
      store4(this.missRe, m, sumRe);
      store4(this.missIm, m, sumIm);
    }
  }
}
