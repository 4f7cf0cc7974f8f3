import { MAX_HARMONICS } from './pitch';
import { Trend } from './trend';

/** The gains of the alpha-beta filter that follows a partial's decay. */
const DECAY_GAIN: f32 = 0.08;
const DECAY_SLOPE_GAIN: f32 = 0.002;
/** A partial's power is averaged over this many frames. */
const MEAN_FRAMES: f32 = 16;
/** It is in a null while it lies under this share of that mean, by this many standard deviations of the noise. */
const NULL_SHARE: f32 = 0.8;
const NULL_DEVIATIONS: f32 = 3;
/** In a null the phase jumps by half a cycle. */
const SLIP_CYCLES: f32 = 0.5;

class Envelope {
  /** The magnitude in the latest frame and in the one before, each raised by the noise's margin. */
  size: f32 = 0;
  lastSize: f32 = 0;
  /** It falls with the partial's decay, so a steady decay is no null. */
  meanPower: f32 = 0;
  readonly decay: Trend = new Trend(DECAY_GAIN, DECAY_SLOPE_GAIN);
}

/**
 * Finds the partials that are passing through the null of a beat, as those of two reeds or strings in unison do. The
 * phase jumps there, which a frequency tracker would read as a pitch beyond both.
 */
export class BeatNulls {
  private readonly envelopes: StaticArray<Envelope> = new StaticArray<Envelope>(MAX_HARMONICS);
  /** Over the partials of the latest frame: their magnitudes, and their mean magnitudes. */
  private sizes: f32 = 0;
  private meanSizes: f32 = 0;

  constructor() {
    for (let m = 0; m < MAX_HARMONICS; m++) this.envelopes[m] = new Envelope();
  }

  /** Takes partial m's magnitude, which must be over 0, and its variance. Call it from m = 0 up, after `frames` others. */
  add(m: i32, frames: f32, size: f32, variance: f32): void {
    const envelope = this.envelopes[m];
    envelope.decay.update(frames, Mathf.log(size));
    const expected = frames > 0 ? envelope.meanPower * Mathf.exp(2 * min<f32>(envelope.decay.slope, 0)) : 0;
    envelope.meanPower = expected + (size * size - expected) / min(MEAN_FRAMES, frames + 1);
    const raised = size + NULL_DEVIATIONS * sqrt(variance);
    envelope.lastSize = frames > 0 ? envelope.size : raised;
    envelope.size = raised;
    this.sizes = (m > 0 ? this.sizes : 0) + size;
    this.meanSizes = (m > 0 ? this.meanSizes : 0) + sqrt(envelope.meanPower);
  }

  /** The variance of a jump in partial m's phase since the last frame, in cycles². A dip of the whole note is no null. */
  slipVariance(m: i32): f32 {
    const envelope = this.envelopes[m];
    const common = min<f32>(this.sizes / this.meanSizes, 1);
    const share = (envelope.size * envelope.lastSize) / (NULL_SHARE * common * common * envelope.meanPower);
    return share < 1 ? (1 - share) * SLIP_CYCLES * SLIP_CYCLES : 0;
  }
}
