import { TWO_PI, flushDenormal } from '../math/scalar';
import { Floats, LANES, floats } from '../math/vector';

/** Far enough below A0 that an onset leaves little tail at the note's own frequency. */
const DC_CORNER_HZ: f64 = 4;

/** A ring buffer of the analytic signal, without DC. It is stored twice over, so any span is contiguous. */
export class AnalyticBuffer {
  readonly re: Floats;
  readonly im: Floats;
  private readonly length: i32;
  private readonly dcRate: f32;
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
    this.dcRate = <f32>((TWO_PI * DC_CORNER_HZ) / rate);
  }

  append(re: Floats, im: Floats, count: i32): void {
    let dc = this.dc;
    let next = this.next;
    for (let i = 0; i < count; i++) {
      // The imaginary part is the output of an odd filter, so it has no DC.
      const sample = re[i] - dc;
      dc += this.dcRate * sample;
      this.re[next] = this.re[next + this.length] = sample;
      this.im[next] = this.im[next + this.length] = im[i];
      if (++next == this.length) next = 0;
    }
    this.dc = flushDenormal(dc);
    this.next = next;
  }

  /** Where the latest `count` samples start. */
  startOfLast(count: i32): i32 {
    return this.next + this.length - count;
  }

  /** Whether it can hold two periods of a pitch, as the NHE needs to initialise. */
  holdsPeriodsOf(hz: f64): bool {
    return hz * this.length > 2 * this.rate;
  }

  /** The phase, in radians, that removing DC adds to a partial which the Hilbert stage passes with `gain`. */
  phaseLead(hz: f64, gain: f64): f64 {
    return DC_CORNER_HZ / (2 * gain * hz);
  }
}
