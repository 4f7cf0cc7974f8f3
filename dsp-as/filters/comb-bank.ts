// Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals": the all-pole comb of equation 14.
// State: one complex amplitude x_n a tooth, with x_n ← e^((−d_n + jω_n)T)·x_n + 2κ_n·T·e.
// The teeth share one innovation e = y − Σ Re x_n, as in equation 3, so wide ones do not leak into each other.
// The update is integrated by the trapezoid rule, which makes the bank passive: for any κ_n it is stable and
// its gain is at most 1, and an undamped tooth has gain exactly 1 at its own frequency.
import { sine } from '../math/approximate';
import { NEGLIGIBLE, TWO_PI } from '../math/scalar';
import { Floats, LANES, add, clear, copy, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub, sumLanes } from '../math/vector';

export const MAX_TEETH: i32 = 64;

/** Where the teeth are and how wide. Set the first three arrays and `count`, then call `update`. */
export class CombTeeth {
  /** Each tooth's centre in Hz, up to half the sample rate. */
  readonly frequency: Floats = floats(MAX_TEETH);
  /** κ_n in 1/s. The tooth's −3 dB width is κ_n/π Hz. */
  readonly kappa: Floats = floats(MAX_TEETH);
  /** d_n in 1/s, the σ_n²/2 of equation 6. The tooth's peak gain is κ_n/(κ_n + d_n). */
  readonly damping: Floats = floats(MAX_TEETH);
  /** The teeth in use, a multiple of four. */
  count: i32 = 0;
  /** Each tooth's output power in its loudest channel, since the last `update`. */
  readonly power: Floats = floats(MAX_TEETH);

  readonly poleRe: Floats = floats(MAX_TEETH);
  readonly poleIm: Floats = floats(MAX_TEETH);
  /** 2κ_n·T, and how far the last `update` moved it. A bank glides over that distance, since a step would click. */
  readonly gain: Floats = floats(MAX_TEETH);
  readonly gainChange: Floats = floats(MAX_TEETH);
  /** Σκ_n·T, and its change. */
  total: f32 = 0;
  totalChange: f32 = 0;

  constructor(private readonly sampleRate: f64) {}

  update(): void {
    const period = <f32>(1 / this.sampleRate);
    let total = splat(0);
    let change = splat(0);
    clear(this.power);
    this.gain.fill(0, this.count);
    for (let n = 0; n < this.count; n += LANES) {
      const halfAngle = mul(load4(this.frequency, n), splat(<f32>(TWO_PI / 2) * period));
      const sin = sine(halfAngle);
      const cos = sine(sub(splat(<f32>(TWO_PI / 4)), halfAngle));
      const radius = sub(splat(1), mul(load4(this.damping, n), splat(period)));
      const step = mul(load4(this.kappa, n), splat(period));
      store4(this.poleRe, n, mul(radius, sub(splat(1), mul(add(sin, sin), sin))));
      store4(this.poleIm, n, mul(radius, mul(add(sin, sin), cos)));
      const moved = sub(add(step, step), load4(this.gain, n));
      store4(this.gainChange, n, moved);
      store4(this.gain, n, add(step, step));
      total = add(total, step);
      change = add(change, moved);
    }
    this.total = sumLanes(total);
    this.totalChange = sumLanes(change) / 2;
  }
}

/** One channel's comb. Its state carries over any change of the teeth, so retuning does not click. */
export class CombBank {
  private readonly re: Floats = floats(MAX_TEETH);
  private readonly im: Floats = floats(MAX_TEETH);
  private innovation: f32 = 0;

  constructor(private readonly teeth: CombTeeth) {}

  /** Filters all of `input` into `output`, from index `at`. */
  process(input: Floats, output: Floats, at: i32): void {
    const re = this.re;
    const im = this.im;
    const count = this.teeth.count;
    const poleRe = this.teeth.poleRe;
    const poleIm = this.teeth.poleIm;
    const gain = this.teeth.gain;
    const gainChange = this.teeth.gainChange;
    const glide = <f32>1 / <f32>input.length;
    let innovation = this.innovation;
    for (let i = 0, length = input.length; i < length; i++) {
      // The last sample's innovation goes in with that sample's gains.
      const behind = <f32>(length - i) * glide;
      const correction = splat(innovation);
      const withheld = splat(innovation * behind);
      let prediction = splat(0);
      for (let n = 0; n < count; n += LANES) {
        const oldRe = add(load4(re, n), mulSub(load4(gain, n), correction, load4(gainChange, n), withheld));
        const oldIm = load4(im, n);
        const newRe = mulSub(oldRe, load4(poleRe, n), oldIm, load4(poleIm, n));
        store4(im, n, mulAdd(oldRe, load4(poleIm, n), oldIm, load4(poleRe, n)));
        store4(re, n, newRe);
        prediction = add(prediction, newRe);
      }
      const share = <f32>1 / (1 + this.teeth.total - (behind - glide) * this.teeth.totalChange);
      innovation = share * (input[i] - sumLanes(prediction));
      output[at + i] = input[i] - innovation;
    }
    this.innovation = innovation;
    this.flush(re, count);
    this.flush(im, count);
    for (let n = 0; n < count; n += LANES) {
      const power = mul(splat(0.5), mulAdd(load4(re, n), load4(re, n), load4(im, n), load4(im, n)));
      store4(this.teeth.power, n, f32x4.pmax(load4(this.teeth.power, n), power));
    }
  }

  reset(): void {
    clear(this.re);
    clear(this.im);
    this.innovation = 0;
  }

  copyFrom(other: CombBank): void {
    copy(this.re, 0, other.re, 0, MAX_TEETH);
    copy(this.im, 0, other.im, 0, MAX_TEETH);
    this.innovation = other.innovation;
  }

  /** Zeroes the teeth that are out of use, and states that are about to become denormal. */
  private flush(state: Floats, count: i32): void {
    for (let n = 0; n < MAX_TEETH; n += LANES) {
      const value = load4(state, n);
      store4(state, n, n < count ? v128.and(value, f32x4.ge(f32x4.abs(value), splat(NEGLIGIBLE))) : splat(0));
    }
  }
}
