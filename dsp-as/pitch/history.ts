import { TWO_PI, flushDenormal, smoothing } from '../math/scalar';
import { Floats, LANES, floats } from '../math/vector';

/** Far enough below A0 that an onset leaves little tail at the note's own frequency. */
const DC_CORNER_HZ: f64 = 4;
/** A sound is starting while its power over the first time is this many times that over the second. */
const QUICK_SECONDS: f64 = 0.005;
const SLOW_SECONDS: f64 = 0.06;
const RISE: f32 = 2.5;

/** The latest stretch of the analytic signal, without DC. It is stored twice over, so any span is contiguous. */
export class History {
  readonly re: Floats;
  readonly im: Floats;
  private readonly length: i32;
  private readonly dcRate: f32;
  private readonly quickRate: f32;
  private readonly slowRate: f32;
  private quickPower: f32 = 0;
  private slowPower: f32 = 0;
  private dc: f32 = 0;
  private next: i32 = 0;

  constructor(
    readonly rate: f64,
    seconds: f64,
  ) {
    const length = <i32>(seconds * rate) + LANES;
    this.length = length;
    this.re = floats(2 * length);
    this.im = floats(2 * length);
    this.quickRate = smoothing(QUICK_SECONDS, 1 / rate);
    this.slowRate = smoothing(SLOW_SECONDS, 1 / rate);
    this.dcRate = <f32>((TWO_PI * DC_CORNER_HZ) / rate);
  }

  append(re: Floats, im: Floats, count: i32): void {
    let dc = this.dc;
    let next = this.next;
    let energy: f32 = 0;
    for (let i = 0; i < count; i++) {
      // The imaginary part is the output of an odd filter, so it has no DC.
      const sample = re[i] - dc;
      dc += this.dcRate * sample;
      energy += sample * sample + im[i] * im[i];
      this.re[next] = this.re[next + this.length] = sample;
      this.im[next] = this.im[next + this.length] = im[i];
      if (++next == this.length) next = 0;
    }
    this.dc = flushDenormal(dc);
    this.next = next;
    this.quickPower = flushDenormal(this.quickPower + this.quickRate * (energy - <f32>count * this.quickPower));
    this.slowPower = flushDenormal(this.slowPower + this.slowRate * (energy - <f32>count * this.slowPower));
  }

  /** Whether a sound is starting. */
  isRising(): bool {
    return this.quickPower > RISE * this.slowPower;
  }

  /** Where the latest `count` samples start. */
  startOfLast(count: i32): i32 {
    return this.next + this.length - count;
  }

  /** Whether it holds two periods of a pitch, which is what starting on that pitch takes. */
  holdsPeriodsOf(hz: f64): bool {
    return hz * this.length > 2 * this.rate;
  }

  /** The phase, in radians, that removing DC adds to a partial which the Hilbert stage passes with `gain`. */
  phaseLead(hz: f64, gain: f64): f64 {
    return DC_CORNER_HZ / (2 * gain * hz);
  }
}
