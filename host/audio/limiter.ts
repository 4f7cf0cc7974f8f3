// A look-ahead limiter for true peaks. One gain serves every channel, which keeps the image.
import { cut, join, type AudioFormat, type Block } from './format.js';
import { PEAK_DELAY_FRAMES, TruePeaks } from './true-peak.js';

/** The gain falls over this long before a peak, which is too slow to click. */
const ATTACK_SECONDS = 0.005;
/** Longer than a low voice's period, so that the gain does not follow the waveform. */
const RELEASE_SECONDS = 0.06;

/** The minimum over a sliding window of `length` values. */
class RunningMinimum {
  private readonly values: Float64Array;
  private readonly times: Float64Array;
  private first = 0;
  private end = 0;
  private time = 0;

  constructor(private readonly length: number) {
    [this.values, this.times] = [new Float64Array(length), new Float64Array(length)];
  }

  next(value: number): number {
    const { values, times, length } = this;
    if (this.end > this.first && times[this.first % length] <= this.time - length) this.first++;
    while (this.end > this.first && values[(this.end - 1) % length] >= value) this.end--;
    values[this.end % length] = value;
    times[this.end++ % length] = this.time++;
    return values[this.first % length];
  }
}

/** `blocks` times `gain`, held under `ceiling`, lined up with them and just as long. */
export async function* limited(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
  gain: number,
  ceiling: number,
): AsyncIterable<Block> {
  const limit = ceiling / gain;
  const peaks = new TruePeaks(limit);
  const attackFrames = Math.round(ATTACK_SECONDS * sampleRate);
  const release = 1 - Math.exp(-1 / (RELEASE_SECONDS * sampleRate));
  // A moving average of the running minimum reaches a peak's gain in time, and holds it over the interpolator's taps.
  const minimum = new RunningMinimum(attackFrames + 2 * PEAK_DELAY_FRAMES);
  const recent = new Float64Array(attackFrames).fill(1);
  const delayFrames = attackFrames + 2 * PEAK_DELAY_FRAMES - 1;
  const silence = Array.from({ length: channels }, () => new Float32Array(delayFrames));
  let waiting: Block = silence;
  let [envelope, total, fed] = [1, attackFrames, 0];

  function run(block: Block): Block {
    const gains = peaks.of(block);
    for (let i = 0; i < gains.length; i++) {
      envelope = Math.min(minimum.next(Math.min(1, limit / gains[i])), envelope + release * (1 - envelope));
      const slot = (fed + i) % attackFrames;
      total += envelope - recent[slot];
      recent[slot] = envelope;
      gains[i] = (gain * total) / attackFrames;
    }
    const delayed = join([waiting, block]);
    for (const channel of delayed) for (let i = 0; i < gains.length; i++) channel[i] *= gains[i];
    waiting = cut(delayed, gains.length);
    const early = Math.max(0, delayFrames - fed);
    fed += gains.length;
    return cut(delayed, early, gains.length);
  }

  for await (const block of blocks) yield run(block);
  yield run(silence);
}
