// Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals": the all-pole comb of equation 14.
// State: one complex amplitude x_n a tooth, with x_n ← e^((−d_n + jω_n)T)·x_n + 2κ_n·T·e.
// The teeth share one innovation e = y − Σ Re x_n, as in equation 3, so wide ones do not leak into each other.
// The update is integrated by the trapezoid rule, which makes the bank passive: for any κ_n it is stable and
// its gain is at most 1, and an undamped tooth has gain exactly 1 at its own frequency.
//
// Each sample depends on the last one's innovation, which would stall the CPU. So the bank works in blocks of four
// samples: the free response, then the four innovations, and then the new states.
import { sine } from '../math/approximate';
import { NEGLIGIBLE, TWO_PI } from '../math/scalar';
import { Floats, LANES, add, addressOf, clear, copyAll, div, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub, sumEach } from '../math/vector';

export const MAX_TEETH: i32 = 64;

/** The coefficients of four teeth, one in each lane. A pole is e^((−d_n + jω_n)T). */
@unmanaged
class ToothGroup {
  poleRe: v128;
  poleIm: v128;
  squareRe: v128;
  squareIm: v128;
  cubeRe: v128;
  cubeIm: v128;
  fourthRe: v128;
  fourthIm: v128;
  /** 2κ_n·T, and how far the last `update` moved it. The bank ramps over that change, since a step would click. */
  gain: v128;
  gainChange: v128;
}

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

  /**
   * The first four samples of the impulse response from innovation to output, and their change in the last `update`.
   */
  response: v128 = splat(0);
  responseChange: v128 = splat(0);
  private readonly groups: Floats = floats((MAX_TEETH * offsetof<ToothGroup>()) / sizeof<v128>());

  constructor(private readonly sampleRate: f64) {}

  /** Teeth n to n + 3. */
  group(n: i32): ToothGroup {
    return changetype<ToothGroup>(addressOf(this.groups, n * <i32>(offsetof<ToothGroup>() / sizeof<v128>())));
  }

  update(): void {
    const period = <f32>(1 / this.sampleRate);
    let response = splat(0);
    let change = splat(0);
    clear(this.power);
    for (let n = this.count; n < MAX_TEETH; n += LANES) this.group(n).gain = splat(0);
    for (let n = 0; n < this.count; n += LANES) {
      const group = this.group(n);
      const halfAngle = mul(load4(this.frequency, n), splat(<f32>(TWO_PI / 2) * period));
      const sin = inline.always(sine(halfAngle));
      const cos = inline.always(sine(sub(splat(<f32>(TWO_PI / 4)), halfAngle)));
      const radius = sub(splat(1), mul(load4(this.damping, n), splat(period)));
      const re = (group.poleRe = mul(radius, sub(splat(1), mul(add(sin, sin), sin))));
      const im = (group.poleIm = mul(radius, mul(add(sin, sin), cos)));
      group.squareRe = mulSub(re, re, im, im);
      group.squareIm = mulAdd(re, im, im, re);
      group.cubeRe = mulSub(group.squareRe, re, group.squareIm, im);
      group.cubeIm = mulAdd(group.squareRe, im, group.squareIm, re);
      group.fourthRe = mulSub(group.cubeRe, re, group.cubeIm, im);
      group.fourthIm = mulAdd(group.cubeRe, im, group.cubeIm, re);
      const gain = mul(load4(this.kappa, n), splat(2 * period));
      group.gainChange = sub(gain, group.gain);
      group.gain = gain;
      response = add(response, responseOf(group, gain));
      change = add(change, responseOf(group, group.gainChange));
    }
    this.response = response;
    this.responseChange = change;
  }
}

/** By the trapezoid rule, only half of an innovation counts in its own sample. */
function responseOf(group: ToothGroup, gain: v128): v128 {
  return sumEach(mul(gain, splat(0.5)), mul(gain, group.poleRe), mul(gain, group.squareRe), mul(gain, group.cubeRe));
}

/** The innovations of four samples, by forward substitution. `error` is the input minus the free response. */
function innovationsOf(error: v128, response: v128): v128 {
  const none = splat(0);
  const scale = div(splat(1), add(splat(1), v128.shuffle<f32>(response, response, 0, 0, 0, 0)));
  const feedback = mul(scale, response);
  error = mul(scale, error);
  error = sub(error, mul(v128.shuffle<f32>(error, error, 0, 0, 0, 0), v128.shuffle<f32>(feedback, none, 4, 1, 2, 3)));
  error = sub(error, mul(v128.shuffle<f32>(error, error, 1, 1, 1, 1), v128.shuffle<f32>(feedback, none, 4, 4, 1, 2)));
  return sub(error, mul(v128.shuffle<f32>(error, error, 2, 2, 2, 2), v128.shuffle<f32>(feedback, none, 4, 4, 4, 1)));
}

/** One channel's comb. Its state carries over any change of the teeth, so retuning does not click. */
export class CombBank {
  private readonly re: Floats = floats(MAX_TEETH);
  private readonly im: Floats = floats(MAX_TEETH);

  constructor(private readonly teeth: CombTeeth) {}

  /** Filters all of `input`, which is whole vectors, into `output` from index `at`. */
  process(input: Floats, output: Floats, at: i32): void {
    const teeth = this.teeth;
    const length = input.length;
    for (let i = 0; i < length; i += LANES) {
      // The fraction of the gain ramp that remains after the middle of these samples.
      const remaining = splat((<f32>(length - i) - 2.5) / <f32>length);
      const response = sub(teeth.response, mul(remaining, teeth.responseChange));
      const innovations = innovationsOf(sub(load4(input, i), this.freeResponse()), response);
      store4(output, at + i, sub(load4(input, i), innovations));
      this.correct(innovations, remaining);
    }
    for (let n = 0; n < MAX_TEETH; n += LANES) {
      // Teeth that are out of use are zeroed, and so are states that are about to become denormal.
      const power = mulAdd(load4(this.re, n), load4(this.re, n), load4(this.im, n), load4(this.im, n));
      const isActive = f32x4.ge(power, splat(n < teeth.count ? NEGLIGIBLE * NEGLIGIBLE : Infinity));
      store4(this.re, n, v128.and(isActive, load4(this.re, n)));
      store4(this.im, n, v128.and(isActive, load4(this.im, n)));
      store4(teeth.power, n, f32x4.pmax(load4(teeth.power, n), v128.and(isActive, mul(splat(0.5), power))));
    }
  }

  reset(): void {
    clear(this.re);
    clear(this.im);
  }

  copyFrom(other: CombBank): void {
    copyAll(this.re, other.re);
    copyAll(this.im, other.im);
  }

  /** The output of the next four samples with zero innovations. */
  private freeResponse(): v128 {
    const teeth = this.teeth;
    let first = splat(0);
    let second = first;
    let third = first;
    let fourth = first;
    for (let n = 0, count = teeth.count; n < count; n += LANES) {
      const group = teeth.group(n);
      const re = load4(this.re, n);
      const im = load4(this.im, n);
      first = add(first, mulSub(re, group.poleRe, im, group.poleIm));
      second = add(second, mulSub(re, group.squareRe, im, group.squareIm));
      third = add(third, mulSub(re, group.cubeRe, im, group.cubeIm));
      fourth = add(fourth, mulSub(re, group.fourthRe, im, group.fourthIm));
    }
    return inline.always(sumEach(first, second, third, fourth));
  }

  /** Moves the states on by four samples with these innovations. */
  private correct(innovations: v128, remaining: v128): void {
    const teeth = this.teeth;
    const stateRe = this.re;
    const stateIm = this.im;
    const first = v128.shuffle<f32>(innovations, innovations, 0, 0, 0, 0);
    const second = v128.shuffle<f32>(innovations, innovations, 1, 1, 1, 1);
    const third = v128.shuffle<f32>(innovations, innovations, 2, 2, 2, 2);
    const fourth = v128.shuffle<f32>(innovations, innovations, 3, 3, 3, 3);
    for (let n = 0, count = teeth.count; n < count; n += LANES) {
      const group = teeth.group(n);
      const gain = sub(group.gain, mul(remaining, group.gainChange));
      const driveRe = add(mulAdd(first, group.cubeRe, second, group.squareRe), add(mul(third, group.poleRe), fourth));
      const driveIm = add(mulAdd(first, group.cubeIm, second, group.squareIm), mul(third, group.poleIm));
      const re = load4(stateRe, n);
      const im = load4(stateIm, n);
      const nextRe = add(mulSub(re, group.fourthRe, im, group.fourthIm), mul(gain, driveRe));
      store4(stateIm, n, add(mulAdd(re, group.fourthIm, im, group.fourthRe), mul(gain, driveIm)));
      store4(stateRe, n, nextRe);
    }
  }
}
