// The NHE and the NMSE in modal form: one extended Kalman filter.
// State [a_1 … a_M, d, φ, ω], with φ ← φ + ω and y = Σ a_m·e^(jφ_m) + d + v, or the real part of that for a recording.
// The NHE has one oscillator (φ, ω), with φ_m = m·φ, and the NMSE one for each spectral line. The offset d is a random
// walk, which absorbs rumble. The filter is real, so γ = e^(jω) stays on the unit circle. Variances are normalised by
// that of v's real part.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", equations 17 and 5, in the basis of their modes.

import {
  Complex,
  Complexes,
  Doubles,
  ONE,
  ZERO,
  realDot,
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

/** Process noise variances, per sample. */
export class ProcessNoise {
  offset: f64 = 0;
  /** Of a line's amplitude: this times the sum of its expected and its present power. */
  amplitude: f64 = 0;
  readonly powers: Doubles;
  /** Of each oscillator's ω. */
  readonly omegas: Doubles;

  constructor(lines: i32, oscillators: i32) {
    this.powers = doubles(lines);
    this.omegas = doubles(oscillators);
  }
}

export class ModalFilter {
  /** In pairs: the amplitudes, the offset, and the oscillators. */
  readonly state: Complexes;
  readonly covariance: PairedCovariance;
  /** The time of the state, in samples. */
  time: f64 = 0;
  /** What an amplitude of 1 adds to the next measurement, for each line. */
  readonly phasors: Complexes;
  /** The derivative of the latest measurement by the state. */
  readonly row: Complexes;
  /** Each line's gain through the moving average that makes a measurement. */
  private readonly gains: Doubles;
  private readonly root: Complexes;

  constructor(
    readonly lines: i32,
    /** 1, or one for each line. */
    readonly oscillators: i32,
    private readonly real: bool,
  ) {
    const pairs = lines + 1 + oscillators;
    this.state = complexes(pairs);
    this.covariance = new PairedCovariance(pairs);
    this.phasors = complexes(lines);
    this.row = complexes(pairs);
    this.gains = doubles(lines);
    this.root = complexes(pairs);
  }

  clone(): ModalFilter {
    const filter = new ModalFilter(this.lines, this.oscillators, this.real);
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

  /** The index in `state` of line `i`'s oscillator. */
  oscillatorOf(i: i32): i32 {
    return this.lines + 1 + min(i, this.oscillators - 1);
  }

  /** Line `i`'s frequency is this multiple of its oscillator's. */
  multiple(i: i32): f64 {
    return this.oscillators == 1 ? i + 1 : 1;
  }

  /** Line `i`'s angular frequency, in radians per sample. */
  omega(i: i32): f64 {
    return this.multiple(i) * im(this.state[this.oscillatorOf(i)]);
  }

  /** The lowest |ω| of any line. */
  lowestOmega(): f64 {
    let lowest = Math.PI;
    for (let k = 0; k < this.oscillators; k++) lowest = min(lowest, abs(wrapPhase(this.omega(k))));
    return lowest;
  }

  /** Measurements are to be means of `stride` samples. A harmonic that would alias is left out of them. */
  setStride(stride: i32): void {
    for (let i = 0; i < this.lines; i++) {
      const half = 0.5 * abs(this.omega(i));
      const aliases = this.multiple(i) > 1 && half > (this.real ? 0.5 : 1) * Math.PI;
      this.gains[i] = aliases ? 0 : stride == 1 || half == 0 ? 1 : Math.sin(stride * half) / (stride * Math.sin(half));
    }
  }

  /** Moves the state to another time, earlier or later. */
  predict(time: f64, processNoise: ProcessNoise): void {
    const covariance = this.covariance;
    const state = this.state;
    const interval = time - this.time;
    const span = abs(interval);
    this.time = time;
    for (let i = 0; i <= this.lines; i++) {
      const variance =
        span *
        (i < this.lines ? processNoise.amplitude * (processNoise.powers[i] + norm(state[i])) : processNoise.offset);
      covariance.addVariances(i, variance, variance);
    }
    for (let k = 0, at = this.oscillatorOf(0); k < this.oscillators; k++, at++) {
      state[at] = complex(wrapPhase(re(state[at]) + interval * im(state[at])), im(state[at]));
      covariance.integrate(at, interval);
      covariance.addVariances(at, 0, span * processNoise.omegas[k]);
    }
    this.updatePhasors();
  }

  /** Updates on a mean of `stride` samples. Returns the normalised innovation squared (NIS), real plus imaginary. */
  correct(mean: Complex, stride: i32): f64 {
    const noise = 1 / <f64>stride;
    const nis = this.observe(ONE, mean, noise);
    if (this.real) return nis;
    this.updatePhasors();
    return nis + this.observe(complex(0, 1), mean, noise);
  }

  /** Recomputes `phasors` from the oscillators' phases. */
  updatePhasors(): void {
    let wave = ONE;
    let first = ONE;
    for (let i = 0; i < this.lines; i++) {
      if (i < this.oscillators) first = phasor(re(this.state[this.oscillatorOf(i)]));
      wave = i < this.oscillators ? first : times(wave, first);
      this.phasors[i] = scaled(wave, this.gains[i]);
    }
  }

  /** Σ a_m·e^(jφ_m) */
  tone(): Complex {
    let sum = ZERO;
    for (let i = 0; i < this.lines; i++) sum = plus(sum, times(this.state[i], this.phasors[i]));
    return sum;
  }

  /** Returns the predicted measurement's component along `axis`, and sets `row`. */
  linearise(axis: Complex): f64 {
    const state = this.state;
    const row = this.row;
    let expected = realDot(this.offset, axis);
    let byPhase: f64 = 0;
    row[this.lines] = axis;
    for (let i = 0; i < this.lines; i++) {
      row[i] = times(axis, conj(this.phasors[i]));
      expected += realDot(row[i], state[i]);
      byPhase = (i < this.oscillators ? 0 : byPhase) + this.multiple(i) * realDot(row[i], timesJ(state[i]));
      row[this.oscillatorOf(i)] = complex(byPhase);
    }
    return expected;
  }

  private observe(axis: Complex, mean: Complex, noise: f64): f64 {
    const state = this.state;
    const root = this.root;
    const innovation = realDot(mean, axis) - this.linearise(axis);
    this.covariance.multiply(this.row, root);
    let variance = noise;
    for (let i = 0; i < state.length; i++) variance += realDot(this.row[i], root[i]);
    const scale = 1 / sqrt(variance);
    for (let i = 0; i < state.length; i++) {
      root[i] = scaled(root[i], scale);
      state[i] = plus(state[i], scaled(root[i], innovation * scale));
    }
    this.covariance.subtractOuter(root);
    return (innovation * innovation) / variance;
  }
}
