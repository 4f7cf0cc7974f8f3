import { Covariance } from '../math/covariance';
import { TWO_PI, clamp } from '../math/scalar';
import { Floats, LANES, clear, floats, load4, store4 } from '../math/vector';
import { MAX_STEP, ROW } from './carriers';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Jacobian, JacobianColumn } from './jacobian';
import { Partials } from './partials';

/** Bandwidths as shares of the frequency loop's: of each amplitude, and of the inharmonicity. */
const AMPLITUDE_SHARE: f32 = 0.4;
const INHARMONICITY_SHARE: f32 = 0.2;
/** The slope dies away over this many radians of the frequency loop, so that noise cannot run off with it. */
const SLOPE_LIFE: f64 = 8;
/**
 * The covariance is updated this many times in each cycle of the highest partial, and at least this often in a step.
 */
const UPDATES_PER_CYCLE: f64 = 1.05;
const MIN_UPDATES: i32 = 4;

/**
 * The nonlinear harmonic estimator of Nishiyama, "Nonlinear Estimation of Harmonic Signals" (equations
 * 26 to 29), in modal form: an extended complex Kalman filter for c_m ← γ^m·c_m and y = Σ c_m.
 *
 * The state is the error of each amplitude in `Partials`, then of three that all partials share:
 * frequency (log γ), its slope, and the inharmonicity B. The model is linearised once a step, so
 * within a step the shared states enter the measurement with the time since its start, and the
 * transition is applied once at its end.
 *
 * The correction is P·Hᴴ·e, where e holds the error of every sample of the step. The covariance P
 * depends only on the carriers, so it is updated, in O(M²), only as often as their bandwidth needs.
 *
 * The measurement noise is the unit of variance, and the shared states are scaled by the signal's
 * size. So the process noises are plain bandwidths, the level does not matter, and P stays within a
 * few decades of fixed values, which is why f32 keeps it positive.
 */
export class Nhe {
  readonly covariance: Covariance<f32> = new Covariance<f32>(ROW);
  readonly jacobian: Jacobian;
  /** The frequency loop's natural frequency, in radians a sample. */
  bandwidth: f32 = 0;
  /** The slope's bandwidth, as a share of that. */
  slopeShare: f32 = 0;
  /** The most that the frequency may change in a sample, as a share. It cannot then run off when a note is cut. */
  steepestGlide: f64 = 1;
  /** The largest B allowed; 0 for a voice. */
  maxInharmonicity: f64 = 0;
  /** The noise's power in one sample, as if it were white at its density near the partials. */
  noisePower: f32 = 0;
  /** The mean power of the last step's prediction error. */
  errorPower: f32 = 0;

  private readonly stateRe: Floats = floats(ROW);
  private readonly stateIm: Floats = floats(ROW);
  private readonly rowRe: Floats = floats(ROW);
  private readonly rowIm: Floats = floats(ROW);

  constructor(readonly partials: Partials) {
    this.jacobian = new Jacobian(partials);
  }

  /** Takes the amplitudes of freshly reset partials from one period, over which they are orthogonal. */
  seed(analytic: AnalyticBuffer, from: i32, period: i32): void {
    const partials = this.partials;
    const count = partials.count;
    clear(this.stateRe);
    clear(this.stateIm);
    for (let done = 0; done < period; done += MAX_STEP) {
      const length = min(MAX_STEP, period - done);
      partials.compare(analytic, from + done, length);
      partials.advance(length);
      for (let m = 0; m < count; m++) {
        this.stateRe[m] += partials.correlation.re[m] / <f32>period;
        this.stateIm[m] -= partials.correlation.im[m] / <f32>period;
      }
    }
    this.covariance.clear(count + 3);
    for (let m = 0; m < count; m++) {
      partials.re[m] = this.stateRe[m];
      partials.im[m] = this.stateIm[m];
      this.covariance.addToDiagonal(m, 1 / <f32>period);
    }
  }

  /** After `seed`, makes the frequency and the inharmonicity as uncertain as the loop is wide. */
  initialiseCovariance(): void {
    const count = this.partials.count;
    const frequency = this.bandwidth;
    this.covariance.addToDiagonal(count, frequency * frequency * frequency);
    this.covariance.addToDiagonal(count + 2, frequency * frequency * frequency);
  }

  /** Measures the model against the next `length` samples, at most `MAX_STEP`. `correct` must follow. */
  compare(analytic: AnalyticBuffer, from: i32, length: i32): void {
    this.errorPower = this.partials.compare(analytic, from, length);
  }

  /** Filters the samples that were compared, and moves the model to their end. */
  correct(length: i32): void {
    this.jacobian.linearise(this.errorPower, this.noiseInPartial(), this.maxInharmonicity > 0);
    this.updateCovariance(length);
    this.estimateErrors();
    this.boundInharmonicity();
    this.applyCorrections(length);
    this.predictCovariance(<f32>length);
  }

  /** The noise's power in one amplitude. */
  noiseInPartial(): f32 {
    return 0.5 * AMPLITUDE_SHARE * this.bandwidth * this.noisePower;
  }

  /** An update that stands for several samples is a measurement with that much less noise. */
  private updateCovariance(length: i32): void {
    const partials = this.partials;
    const count = partials.count;
    const cycles = length * partials.frequency * partials.ratio[count - 1];
    const updates = min(length, max(MIN_UPDATES, <i32>ceil(UPDATES_PER_CYCLE * cycles)));
    const spacing = <f32>length / <f32>updates;
    const byFrequency = this.jacobian.byFrequency;
    const byInharmonicity = this.jacobian.byInharmonicity;
    if (updates < length) partials.carriers.fill(count, updates, spacing);
    for (let update = 0; update < updates; update++) {
      const time = (<f32>update + 0.5) * spacing - 0.5;
      this.startRow(partials.carriers.re, partials.carriers.im, update * ROW);
      byFrequency.along(this.rowRe, this.rowIm, count);
      byInharmonicity.along(this.rowRe, this.rowIm, count);
      this.setShared(0, time, byFrequency);
      this.setShared(1, 0.5 * time * time, byFrequency);
      this.setShared(2, time, byInharmonicity);
      this.covariance.observe(this.rowRe, this.rowIm, 1 / spacing);
    }
  }

  /** state ← P·Hᴴ·e, by way of the row eᴴ·H. */
  private estimateErrors(): void {
    const partials = this.partials;
    const byFrequency = this.jacobian.byFrequency;
    const byInharmonicity = this.jacobian.byInharmonicity;
    this.startRow(partials.correlation.re, partials.correlation.im, 0);
    byFrequency.along(partials.correlationByTime.re, partials.correlationByTime.im, partials.count);
    this.setShared(0, 1, byFrequency);
    byFrequency.along(partials.correlationBySquare.re, partials.correlationBySquare.im, partials.count);
    this.setShared(1, 1, byFrequency);
    byInharmonicity.along(partials.correlationByTime.re, partials.correlationByTime.im, partials.count);
    this.setShared(2, 1, byInharmonicity);
    this.covariance.multiply(this.rowRe, this.rowIm, this.stateRe, this.stateIm);
  }

  private startRow(re: Floats, im: Floats, from: i32): void {
    for (let m = 0; m < this.partials.count; m += LANES) {
      store4(this.rowRe, m, load4(re, from + m));
      store4(this.rowIm, m, load4(im, from + m));
    }
  }

  private setShared(state: i32, weight: f32, column: JacobianColumn): void {
    this.rowRe[this.partials.count + state] = weight * column.sumRe;
    this.rowIm[this.partials.count + state] = weight * column.sumIm;
  }

  /** Keeps B within its range. What it may not take is handed to the states that are correlated with it. */
  private boundInharmonicity(): void {
    const jacobian = this.jacobian;
    const covariance = this.covariance;
    const at = this.partials.count + 2;
    const wanted = this.partials.inharmonicity + this.stateRe[at] * jacobian.inharmonicityUnit;
    const excess = <f32>(wanted - clamp<f64>(wanted, 0, this.maxInharmonicity));
    if (excess == 0 || jacobian.inharmonicityUnit == 0) return;
    const row = at * covariance.stride;
    const scale = excess / (jacobian.inharmonicityUnit * covariance.re[row + at]);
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
    const inharmonicityGrowth = time * stateIm[count + 2];
    const byFrequency = jacobian.byFrequency;
    const byInharmonicity = jacobian.byInharmonicity;
    for (let m = 0; m < count; m++) {
      partials.re[m] += stateRe[m] - growth * byFrequency.im[m] - inharmonicityGrowth * byInharmonicity.im[m];
      partials.im[m] += stateIm[m] + growth * byFrequency.re[m] + inharmonicityGrowth * byInharmonicity.re[m];
    }
    const steepest = this.steepestGlide * partials.frequency;
    const retuning = <f64>(stateRe[count] * jacobian.frequencyUnit) / TWO_PI;
    const steepening = <f64>(stateRe[count + 1] * jacobian.frequencyUnit) / TWO_PI;
    partials.frequency += clamp<f64>(retuning, -steepest * length, steepest * length);
    partials.slope = clamp<f64>(partials.slope + steepening, -steepest, steepest);
    const inharmonicity = clamp<f64>(
      partials.inharmonicity + stateRe[count + 2] * jacobian.inharmonicityUnit,
      0,
      this.maxInharmonicity,
    );
    if (inharmonicity != partials.inharmonicity) partials.setInharmonicity(inharmonicity);
    partials.advance(length);
    partials.slope /= 1 + (<f64>this.bandwidth * length) / SLOPE_LIFE;
  }

  /** P ← F·P·Fᴴ + Q, where F is the identity but for the shared states' columns. */
  private predictCovariance(time: f32): void {
    const covariance = this.covariance;
    const count = this.partials.count;
    const jacobian = this.jacobian;
    covariance.shear(jacobian.byFrequency.re, jacobian.byFrequency.im, count, time, 0.5 * time * time);
    if (this.maxInharmonicity > 0)
      covariance.shear(jacobian.byInharmonicity.re, jacobian.byInharmonicity.im, count + 1, 0, time);
    covariance.integrate(count, time);
    const frequency = this.bandwidth * this.bandwidth;
    const slope = this.slopeShare * this.slopeShare * frequency;
    const inharmonicity = INHARMONICITY_SHARE * INHARMONICITY_SHARE * frequency;
    for (let m = 0; m < count; m++) covariance.addToDiagonal(m, time * AMPLITUDE_SHARE * AMPLITUDE_SHARE * frequency);
    covariance.addToDiagonal(count, time * frequency * frequency);
    covariance.addToDiagonal(count + 1, time * slope * slope * slope);
    // An inharmonicity that cannot be seen must not grow ever more uncertain.
    const inharmonicityVariance = covariance.re[(count + 2) * (covariance.stride + 1)];
    if (inharmonicityVariance < inharmonicity * this.bandwidth)
      covariance.addToDiagonal(count + 2, time * inharmonicity * inharmonicity);
  }
}
