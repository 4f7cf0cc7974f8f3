import { Covariance } from '../math/covariance';
import { TWO_PI, clamp } from '../math/scalar';
import { Floats, LANES, add, clear, floats, load4, mulAdd, mulSub, splat, store4, sumLanes } from '../math/vector';
import { History } from './history';
import { Jacobian } from './jacobian';
import { MAX_STEP, Partials, ROW } from './partials';

/** Bandwidths as shares of the frequency loop's: of each amplitude, and of the stretch. */
const AMPLITUDE_SHARE: f32 = 0.4;
const STRETCH_SHARE: f32 = 0.2;
/** The slope dies away over this many radians of the frequency loop, so that noise cannot run off with it. */
const SLOPE_LIFE: f64 = 8;
/**
 * The nonlinear harmonic estimator of Nishiyama, "Nonlinear Estimation of Harmonic Signals" (equations
 * 26 to 29), in modal form: an extended complex Kalman filter for c_m ← γ^m·c_m and y = Σ c_m.
 *
 * The state is the error of each amplitude in `Partials`, then of three that all partials share:
 * frequency (log γ), its slope, and the stretch B. The covariance takes in every sample, in O(M²).
 * The model is linearised once a step, so within a step the shared states enter the measurement with
 * the time since its start, and the transition is applied once at its end.
 *
 * The measurement noise is the unit of variance, and the shared states are scaled by the signal's
 * size. So the process noises are plain bandwidths, the level does not matter, and P stays within a
 * few decades of fixed values, which is why f32 keeps it positive.
 */
export class Nhe {
  readonly covariance: Covariance<f32>;
  readonly jacobian: Jacobian;
  /** The frequency loop's natural frequency, in radians a sample. */
  bandwidth: f32 = 0;
  /** The slope's bandwidth, as a share of that. */
  slopeShare: f32 = 0;
  /** The most that the frequency may change in a sample, as a share. It cannot then run off when a note is cut. */
  steepestGlide: f64 = 1;
  /** The largest B allowed; 0 for a voice. */
  maxStretch: f64 = 0;
  /** The noise's power in one sample, as if it were white at its density near the partials. */
  noisePower: f32 = 0;
  /** The mean power that the last step's prediction missed. */
  errorPower: f32 = 0;

  private readonly stateRe: Floats = floats(ROW);
  private readonly stateIm: Floats = floats(ROW);
  private readonly rowRe: Floats = floats(ROW);
  private readonly rowIm: Floats = floats(ROW);

  constructor(readonly partials: Partials) {
    const covariance = new Covariance<f32>(ROW);
    this.covariance = covariance;
    this.jacobian = new Jacobian(partials, covariance);
  }

  /** Takes the amplitudes of freshly reset partials from one period, over which they are orthogonal. */
  seed(history: History, from: i32, period: i32): void {
    const partials = this.partials;
    const count = partials.count;
    clear(this.stateRe);
    clear(this.stateIm);
    for (let done = 0; done < period; done += MAX_STEP) {
      const length = min(MAX_STEP, period - done);
      partials.compare(history, from + done, length);
      partials.advance(length);
      for (let m = 0; m < count; m++) {
        this.stateRe[m] += partials.missRe[m] / <f32>period;
        this.stateIm[m] += partials.missIm[m] / <f32>period;
      }
    }
    this.covariance.clear(count + 3);
    for (let m = 0; m < count; m++) {
      partials.re[m] = this.stateRe[m];
      partials.im[m] = this.stateIm[m];
      this.covariance.addToDiagonal(m, 1 / <f32>period);
    }
  }

  /** After `seed`, makes the frequency and the stretch as uncertain as the loop is wide. */
  release(): void {
    const count = this.partials.count;
    const frequency = this.bandwidth;
    this.covariance.addToDiagonal(count, frequency * frequency * frequency);
    this.covariance.addToDiagonal(count + 2, frequency * frequency * frequency);
  }

  /** Measures the model against the next `length` samples, at most `MAX_STEP`. `absorb` must follow. */
  compare(history: History, from: i32, length: i32): void {
    this.errorPower = this.partials.compare(history, from, length);
  }

  /** Filters the samples that were compared, and moves the model to their end. */
  absorb(length: i32): void {
    this.jacobian.linearise(this.errorPower, this.noiseInPartial(), this.maxStretch > 0);
    clear(this.stateRe);
    clear(this.stateIm);
    clear(this.rowRe);
    clear(this.rowIm);
    for (let n = 0; n < length; n++) this.update(n);
    this.boundStretch();
    this.applyCorrections(length);
    this.predictCovariance(<f32>length);
  }

  /** The noise's power in one amplitude. */
  noiseInPartial(): f32 {
    return 0.5 * AMPLITUDE_SHARE * this.bandwidth * this.noisePower;
  }

  /** The Kalman update for sample n of the step. */
  private update(n: i32): void {
    const jacobian = this.jacobian;
    const partials = this.partials;
    const count = partials.count;
    const rowRe = this.rowRe;
    const rowIm = this.rowIm;
    const stateRe = this.stateRe;
    const stateIm = this.stateIm;
    let frequencyRe = splat(0);
    let frequencyIm = splat(0);
    let stretchRe = splat(0);
    let stretchIm = splat(0);
    let knownRe = splat(0);
    let knownIm = splat(0);
    for (let m = 0; m < count; m += LANES) {
      const cos = load4(partials.phasorRe, n * ROW + m);
      const sin = load4(partials.phasorIm, n * ROW + m);
      store4(rowRe, m, cos);
      store4(rowIm, m, sin);
      frequencyRe = add(
        frequencyRe,
        mulSub(load4(jacobian.byFrequencyRe, m), cos, load4(jacobian.byFrequencyIm, m), sin),
      );
      frequencyIm = add(
        frequencyIm,
        mulAdd(load4(jacobian.byFrequencyRe, m), sin, load4(jacobian.byFrequencyIm, m), cos),
      );
      stretchRe = add(stretchRe, mulSub(load4(jacobian.byStretchRe, m), cos, load4(jacobian.byStretchIm, m), sin));
      stretchIm = add(stretchIm, mulAdd(load4(jacobian.byStretchRe, m), sin, load4(jacobian.byStretchIm, m), cos));
      knownRe = add(knownRe, mulSub(load4(stateRe, m), cos, load4(stateIm, m), sin));
      knownIm = add(knownIm, mulAdd(load4(stateRe, m), sin, load4(stateIm, m), cos));
    }
    const time = <f32>n;
    rowRe[count] = time * sumLanes(frequencyRe);
    rowIm[count] = time * sumLanes(frequencyIm);
    rowRe[count + 1] = 0.5 * time * rowRe[count];
    rowIm[count + 1] = 0.5 * time * rowIm[count];
    rowRe[count + 2] = time * sumLanes(stretchRe);
    rowIm[count + 2] = time * sumLanes(stretchIm);
    let innovationRe = partials.errorRe[n] - sumLanes(knownRe);
    let innovationIm = partials.errorIm[n] - sumLanes(knownIm);
    for (let i = count; i < count + 3; i++) {
      innovationRe -= rowRe[i] * stateRe[i] - rowIm[i] * stateIm[i];
      innovationIm -= rowRe[i] * stateIm[i] + rowIm[i] * stateRe[i];
    }
    const variance = this.covariance.observe(rowRe, rowIm, 1);
    this.covariance.correct(stateRe, stateIm, innovationRe, innovationIm, variance);
  }

  /** Keeps B within its range. What it may not take is handed to the states that are correlated with it. */
  private boundStretch(): void {
    const jacobian = this.jacobian;
    const covariance = this.covariance;
    const at = this.partials.count + 2;
    const wanted = this.partials.stretch + this.stateRe[at] * jacobian.stretchUnit;
    const excess = <f32>(wanted - clamp<f64>(wanted, 0, this.maxStretch));
    if (excess == 0 || jacobian.stretchUnit == 0) return;
    const row = at * covariance.stride;
    const scale = excess / (jacobian.stretchUnit * covariance.re[row + at]);
    for (let i = 0; i <= at; i++) {
      this.stateRe[i] -= scale * covariance.re[row + i];
      this.stateIm[i] += scale * covariance.im[row + i];
    }
  }

  /** The shared states' real parts retune the carriers. Their imaginary parts are growth, used once and dropped. */
  private applyCorrections(length: i32): void {
    const jacobian = this.jacobian;
    const partials = this.partials;
    const count = partials.count;
    const stateRe = this.stateRe;
    const stateIm = this.stateIm;
    const time = <f32>length;
    const growth = time * (stateIm[count] + 0.5 * time * stateIm[count + 1]);
    const stretchGrowth = time * stateIm[count + 2];
    for (let m = 0; m < count; m++) {
      partials.re[m] += stateRe[m] - growth * jacobian.byFrequencyIm[m] - stretchGrowth * jacobian.byStretchIm[m];
      partials.im[m] += stateIm[m] + growth * jacobian.byFrequencyRe[m] + stretchGrowth * jacobian.byStretchRe[m];
    }
    const steepest = this.steepestGlide * partials.frequency;
    const retuning = <f64>(stateRe[count] * jacobian.frequencyUnit) / TWO_PI;
    const steepening = <f64>(stateRe[count + 1] * jacobian.frequencyUnit) / TWO_PI;
    partials.frequency += clamp<f64>(retuning, -steepest * length, steepest * length);
    partials.slope = clamp<f64>(partials.slope + steepening, -steepest, steepest);
    const stretch = clamp<f64>(partials.stretch + stateRe[count + 2] * jacobian.stretchUnit, 0, this.maxStretch);
    if (stretch != partials.stretch) partials.setStretch(stretch);
    partials.advance(length);
    partials.slope /= 1 + (<f64>this.bandwidth * length) / SLOPE_LIFE;
  }

  /** P ← F·P·Fᴴ + Q, where F is the identity but for the shared states' columns. */
  private predictCovariance(time: f32): void {
    const covariance = this.covariance;
    const count = this.partials.count;
    this.jacobian.propagate(time);
    const frequency = this.bandwidth * this.bandwidth;
    const slope = this.slopeShare * this.slopeShare * frequency;
    const stretch = STRETCH_SHARE * STRETCH_SHARE * frequency;
    for (let m = 0; m < count; m++) covariance.addToDiagonal(m, time * AMPLITUDE_SHARE * AMPLITUDE_SHARE * frequency);
    covariance.addToDiagonal(count, time * frequency * frequency);
    covariance.addToDiagonal(count + 1, time * slope * slope * slope);
    // A stretch that cannot be seen must not grow ever more uncertain.
    const stretchVariance = covariance.re[(count + 2) * (covariance.stride + 1)];
    if (stretchVariance < stretch * this.bandwidth) covariance.addToDiagonal(count + 2, time * stretch * stretch);
  }
}
