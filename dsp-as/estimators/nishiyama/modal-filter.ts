// The NHE and the NMSE in modal form: one extended Kalman filter.
// State [a_1 … a_M, d, φ, ω], with φ ← φ + ω and y = Σ a_m·e^(jφ_m) + d + v, or the real part of that for a recording.
// The NHE has one clock (φ, ω), with φ_m = m·φ, and the NMSE one for each line. The offset d wanders, which takes up
// rumble. These are the models of Nishiyama, "Nonlinear Estimation of Harmonic Signals", equations 17 and 5, in the
// basis of their modes. The filter is real, so γ = e^(jω) stays on the unit circle. Variances are over that of a part of v.

import {
  Complex,
  Complexes,
  Doubles,
  ONE,
  ZERO,
  along,
  complex,
  complexes,
  conj,
  copyInto,
  doubles,
  im,
  norm,
  phasor,
  plus,
  re,
  scaled,
  times,
  timesJ,
} from '../../math/complex';
import { PairedCovariance } from '../../math/paired-covariance';
import { wrapPhase } from '../../math/scalar';

/** The variances that a sample adds. */
export class Wander {
  offset: f64 = 0;
  /** To a line's amplitude: this times the sum of its expected and its present power. */
  amplitude: f64 = 0;
  readonly powers: Doubles;
  /** To each clock's ω. */
  readonly speeds: Doubles;

  constructor(lines: i32, clocks: i32) {
    this.powers = doubles(lines);
    this.speeds = doubles(clocks);
  }
}

export class ModalFilter {
  /** In pairs: the amplitudes, the offset, and the clocks. */
  readonly state: Complexes;
  readonly covariance: PairedCovariance;
  /** The sample that the state stands at. */
  time: f64 = 0;
  /** What an amplitude of 1 adds to the next measurement, for each line. */
  readonly waves: Complexes;
  /** The derivative of the latest measurement by the state. */
  readonly row: Complexes;
  /** The response of each line to the mean that a measurement is. */
  private readonly gains: Doubles;
  private readonly root: Complexes;

  constructor(
    readonly lines: i32,
    /** 1, or one for each line. */
    readonly clocks: i32,
    private readonly real: bool,
  ) {
    const pairs = lines + 1 + clocks;
    this.state = complexes(pairs);
    this.covariance = new PairedCovariance(pairs);
    this.waves = complexes(lines);
    this.row = complexes(pairs);
    this.gains = doubles(lines);
    this.root = complexes(pairs);
  }

  clone(): ModalFilter {
    const filter = new ModalFilter(this.lines, this.clocks, this.real);
    filter.copy(this);
    return filter;
  }

  copy(other: ModalFilter): void {
    copyInto(this.state, other.state);
    this.covariance.copy(other.covariance);
    this.time = other.time;
  }

  get offset(): Complex {
    return this.state[this.lines];
  }

  /** The pair that is the clock of line `i`. */
  clockOf(i: i32): i32 {
    return this.lines + 1 + min(i, this.clocks - 1);
  }

  /** Line `i` turns at this multiple of its clock. */
  multiple(i: i32): f64 {
    return this.clocks == 1 ? i + 1 : 1;
  }

  /** Of line `i`, in radians a sample. */
  speed(i: i32): f64 {
    return this.multiple(i) * im(this.state[this.clockOf(i)]);
  }

  /** The least size of a line's speed. */
  slowest(): f64 {
    let slowest = Math.PI;
    for (let k = 0; k < this.clocks; k++) slowest = min(slowest, abs(wrapPhase(this.speed(k))));
    return slowest;
  }

  /** Measurements are to be means of `stride` samples. A harmonic that would alias is left out of them. */
  setStride(stride: i32): void {
    for (let i = 0; i < this.lines; i++) {
      const half = 0.5 * abs(this.speed(i));
      const aliases = this.multiple(i) > 1 && half > (this.real ? 0.5 : 1) * Math.PI;
      this.gains[i] = aliases ? 0 : stride == 1 || half == 0 ? 1 : Math.sin(stride * half) / (stride * Math.sin(half));
    }
  }

  /** Moves the state to another time, earlier or later. */
  predict(time: f64, wander: Wander): void {
    const covariance = this.covariance;
    const state = this.state;
    const interval = time - this.time;
    const span = abs(interval);
    this.time = time;
    for (let i = 0; i <= this.lines; i++) {
      const variance = span * (i < this.lines ? wander.amplitude * (wander.powers[i] + norm(state[i])) : wander.offset);
      covariance.addVariances(i, variance, variance);
    }
    for (let k = 0, at = this.clockOf(0); k < this.clocks; k++, at++) {
      state[at] = complex(wrapPhase(re(state[at]) + interval * im(state[at])), im(state[at]));
      covariance.integrate(at, interval);
      covariance.addVariances(at, 0, span * wander.speeds[k]);
    }
    this.turnWaves();
  }

  /** Takes in a mean of `stride` samples. Returns the squared innovation over its variance, summed over its parts. */
  correct(mean: Complex, stride: i32): f64 {
    const noise = 1 / <f64>stride;
    const surprise = this.observe(ONE, mean, noise);
    if (this.real) return surprise;
    this.turnWaves();
    return surprise + this.observe(complex(0, 1), mean, noise);
  }

  /** Brings `waves` up to the clocks. */
  turnWaves(): void {
    let wave = ONE;
    let first = ONE;
    for (let i = 0; i < this.lines; i++) {
      if (i < this.clocks) first = phasor(re(this.state[this.clockOf(i)]));
      wave = i < this.clocks ? first : times(wave, first);
      this.waves[i] = scaled(wave, this.gains[i]);
    }
  }

  /** Σ a_m·e^(jφ_m) */
  tone(): Complex {
    let sum = ZERO;
    for (let i = 0; i < this.lines; i++) sum = plus(sum, times(this.state[i], this.waves[i]));
    return sum;
  }

  /** Returns the part of the measurement that lies along `axis`, as the state has it, and sets `row`. */
  linearise(axis: Complex): f64 {
    const state = this.state;
    const row = this.row;
    let expected = along(this.offset, axis);
    let byPhase: f64 = 0;
    row[this.lines] = axis;
    for (let i = 0; i < this.lines; i++) {
      row[i] = times(axis, conj(this.waves[i]));
      expected += along(row[i], state[i]);
      byPhase = (i < this.clocks ? 0 : byPhase) + this.multiple(i) * along(row[i], timesJ(state[i]));
      row[this.clockOf(i)] = complex(byPhase);
    }
    return expected;
  }

  private observe(axis: Complex, mean: Complex, noise: f64): f64 {
    const state = this.state;
    const root = this.root;
    const innovation = along(mean, axis) - this.linearise(axis);
    this.covariance.multiply(this.row, root);
    let variance = noise;
    for (let i = 0; i < state.length; i++) variance += along(this.row[i], root[i]);
    const scale = 1 / sqrt(variance);
    for (let i = 0; i < state.length; i++) {
      root[i] = scaled(root[i], scale);
      state[i] = plus(state[i], scaled(root[i], innovation * scale));
    }
    this.covariance.subtractOuter(root);
    return (innovation * innovation) / variance;
  }
}
