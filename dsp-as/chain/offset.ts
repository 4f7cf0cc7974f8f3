import { NEGLIGIBLE, clamp, smoothing } from '../math/scalar';
import { Floats, LANES, add, load4, mul, splat, store4, sub, sumLanes } from '../math/vector';

const AVERAGING_SECONDS: f64 = 1;
/** A mean is half believed when its square is this many times what the sound itself could have left in it. */
const SIGNIFICANCE: f64 = 4;
/** Under music, the offset is left for this share of that time, and then faded out over as long again. */
const WAITING_SHARE: f64 = 0.25;
/** An offset has ended once subtracting it has doubled the mean of the last 10 ms for longer than half of any audible cycle. */
const RECENT_SECONDS: f64 = 0.01;
const HARM_SECONDS: f64 = 0.03;

/**
 * Takes a DC offset out of one channel. It subtracts the running mean, shrunk by its statistical significance. Unlike a
 * high-pass filter, it is settled from the first hop, and leaves a sound with no offset alone.
 */
export class OffsetRemover {
  offset: f32 = 0;
  private previous: f32 = 0;
  private mean: f64 = 0;
  private meanSquare: f64 = 0;
  private hops: f64 = 0;
  private recentMean: f64 = 0;
  private harmfulHops: f64 = 0;
  private readonly mostHops: f64;
  private readonly mostHarmfulHops: f64;
  private readonly recentRate: f64;

  constructor(sampleRate: f64, hop: i32) {
    this.mostHops = (AVERAGING_SECONDS * sampleRate) / hop;
    this.mostHarmfulHops = (HARM_SECONDS * sampleRate) / hop;
    this.recentRate = smoothing(RECENT_SECONDS, hop / sampleRate);
  }

  /** If it `waits`, no offset is believed until a low note's first cycles have averaged out. */
  process(samples: Floats, waits: bool): void {
    const length = samples.length;
    this.previous = this.offset;
    // Sums are taken about the last mean, so that a faint sound on a large offset is not lost to rounding.
    const centre = <f32>this.mean;
    let sums = splat(0);
    let squares = splat(0);
    let any = splat(0);
    for (let i = 0; i < length; i += LANES) {
      const centred = sub(load4(samples, i), splat(centre));
      sums = add(sums, centred);
      squares = add(squares, mul(centred, centred));
      any = v128.or(any, load4(samples, i));
    }
    if (!v128.any_true(any)) {
      this.offset = 0;
      this.mean = this.hops = this.harmfulHops = 0;
      return;
    }
    const excess = <f64>sumLanes(sums) / length;
    this.detectEnd(centre + excess);
    this.learn(centre, excess, <f64>sumLanes(squares) / length);
    if (waits) this.offset *= <f32>clamp<f64>(this.hops / (WAITING_SHARE * this.mostHops) - 1, 0, 1);
    const slope = this.hops == 1 ? <f32>0 : (this.offset - this.previous) / <f32>length;
    let offsets = add(splat(this.offset), mul(splat(slope), sub(f32x4(1, 2, 3, 4), splat(<f32>length))));
    for (let i = 0; i < length; i += LANES) {
      store4(samples, i, sub(load4(samples, i), offsets));
      offsets = add(offsets, splat(<f32>LANES * slope));
    }
  }

  copyFrom(other: OffsetRemover): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<OffsetRemover>());
  }

  /** Takes a hop's mean. While the offset does harm, the running mean follows the recent one, and keeps its variance. */
  private detectEnd(hopMean: f64): void {
    const recent = this.hops == 0 ? hopMean : this.recentMean + this.recentRate * (hopMean - this.recentMean);
    this.recentMean = abs(recent) < NEGLIGIBLE ? 0 : recent;
    this.harmfulHops = abs(recent - this.offset) > 2 * abs(recent) ? this.harmfulHops + 1 : 0;
    if (this.harmfulHops < this.mostHarmfulHops) return;
    this.meanSquare += recent * recent - this.mean * this.mean;
    this.mean = recent;
  }

  private learn(centre: f64, excess: f64, power: f64): void {
    this.hops = min(this.hops + 1, this.mostHops);
    const share = 1 / this.hops;
    const mean = this.mean + share * (centre + excess - this.mean);
    this.meanSquare += share * (power + centre * (centre + 2 * excess) - this.meanSquare);
    const doubt = (SIGNIFICANCE * share * (this.meanSquare - mean * mean)) / (mean * mean + f64.MIN_NORMAL_VALUE);
    const offset = mean / (1 + doubt * doubt);
    this.mean = abs(mean) < NEGLIGIBLE ? 0 : mean;
    this.offset = abs(offset) < NEGLIGIBLE ? 0 : <f32>offset;
  }
}
