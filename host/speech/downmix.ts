/** Spans a few syllables, so that the polarity does not follow single vowels on spaced microphones. */
const SMOOTHING_SECONDS = 1;
/** Hysteresis: the polarity flips once that doubles the power. Uncorrelated channels therefore never flip it. */
const FLIP_POWER_RATIO = 2;

/**
 * Averages two channels, and inverts the right one while they would cancel. The engine's own downmix follows the louder
 * channel, which here would drop one of two talkers who have a channel each.
 */
export class Downmix {
  private polarity = 1;
  /** Leaky sums of (left + right)² and (left − right)². */
  private sumEnergy = 0;
  private differenceEnergy = 0;

  constructor(private readonly sampleRate: number) {}

  /** A flip is crossfaded over the block. Mono passes unchanged. */
  process([left, right = left]: readonly Float32Array[]): Float32Array {
    const decay = Math.exp(-left.length / (SMOOTHING_SECONDS * this.sampleRate));
    let [sum, difference] = [decay * this.sumEnergy, decay * this.differenceEnergy];
    for (let i = 0; i < left.length; i++) {
      sum += (left[i] + right[i]) ** 2;
      difference += (left[i] - right[i]) ** 2;
    }
    [this.sumEnergy, this.differenceEnergy] = [sum, difference];

    const from = this.polarity;
    if (sum > FLIP_POWER_RATIO * difference) this.polarity = 1;
    if (difference > FLIP_POWER_RATIO * sum) this.polarity = -1;
    const step = (this.polarity - from) / left.length;
    return left.map((sample, i) => (sample + (from + step * i) * right[i]) / 2);
  }
}
