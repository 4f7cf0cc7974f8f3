import { Fft } from '../math/fft';
import { TWO_PI } from '../math/scalar';
import { Floats, LANES, addressOf, floats, load4, mul, mulAdd, roundUpToLanes, store4 } from '../math/vector';
import { History } from '../pitch/history';
import { CELLS, hzAt } from './grid';

/** A cell takes in the bins this many cells to each side, so that a rounded harmonic still meets its peak. */
const CELL_REACH: f64 = 0.75;

/** The spectrum of the latest stretch of the analytic signal, through a Hann window. */
export class Spectrum {
  /** The fourth root of each bin's power, in which a peak is close to a parabola. A partial's peak is its power. */
  readonly heights: Floats;
  readonly binHz: f32;
  readonly seconds: f32;

  private readonly fft: Fft;
  private readonly window: Floats;
  private readonly im: Floats;
  /** For each cell: its middle in bins, and the first and last bin that it takes in. */
  private readonly middles: Floats = floats(CELLS);
  private readonly spans: StaticArray<u16> = new StaticArray<u16>(2 * CELLS);

  constructor(
    private readonly history: History,
    seconds: f64,
    padding: f64,
  ) {
    const length = roundUpToLanes(<i32>(seconds * history.rate));
    const size = 1 << (32 - clz(<i32>(length * padding) - 1));
    const binHz = history.rate / size;
    this.fft = new Fft(size);
    this.heights = floats(size);
    this.im = floats(size);
    this.window = floats(length);
    this.binHz = <f32>binHz;
    this.seconds = <f32>(length / history.rate);
    for (let i = 0; i < length; i++) this.window[i] = <f32>((1 - Math.cos((TWO_PI * (i + 0.5)) / length)) / length);
    for (let cell = 0; cell < CELLS; cell++) {
      this.middles[cell] = <f32>max(hzAt(cell) / binHz, 0.5);
      this.spans[2 * cell] = <u16>ceil(hzAt(cell - CELL_REACH) / binHz);
      this.spans[2 * cell + 1] = <u16>(hzAt(cell + CELL_REACH) / binHz);
    }
  }

  analyse(): void {
    const re = this.heights;
    const im = this.im;
    const window = this.window;
    const history = this.history;
    const length = window.length;
    const from = history.startOfLast(length);
    for (let i = 0; i < length; i += LANES) {
      store4(re, i, mul(load4(window, i), load4(history.re, from + i)));
      store4(im, i, mul(load4(window, i), load4(history.im, from + i)));
    }
    memory.fill(addressOf(re, length), 0, (re.length - length) * sizeof<f32>());
    memory.fill(addressOf(im, length), 0, (im.length - length) * sizeof<f32>());
    this.fft.transform(re, im);
    for (let i = 0, size = re.length; i < size; i += LANES) {
      store4(re, i, f32x4.sqrt(f32x4.sqrt(mulAdd(load4(re, i), load4(re, i), load4(im, i), load4(im, i)))));
    }
  }

  /** The frequency of the peak at the nearest bin or the next, or 0 if there is none. */
  peakNear(hz: f64): f64 {
    const heights = this.heights;
    let bin = <i32>nearest(hz / this.binHz);
    if (bin < 2 || bin > heights.length - 3) return 0;
    if (max(heights[bin - 1], heights[bin + 1]) > heights[bin]) bin += heights[bin + 1] > heights[bin - 1] ? 1 : -1;
    const left = heights[bin] - heights[bin - 1];
    const right = heights[bin] - heights[bin + 1];
    return left > 0 && right >= 0 ? this.binHz * (<f32>bin + (0.5 * (left - right)) / (left + right)) : 0;
  }

  /** Writes the greatest height in each of the first `cells` cells to every fourth value of `to`, from `lane` on. */
  spread(to: Floats, lane: i32, cells: i32): void {
    const heights = this.heights;
    const middles = this.middles;
    const spans = this.spans;
    for (let cell = 0; cell < cells; cell++) {
      const bin = <i32>(middles[cell] + 0.5);
      const offset = middles[cell] - <f32>bin;
      const below = heights[bin - 1];
      const above = heights[bin + 1];
      const between = heights[bin] + 0.5 * offset * (above - below + offset * (above + below - 2 * heights[bin]));
      // The bits of positive floats are in the order of their values, and integers are compared faster.
      let highest = max(reinterpret<i32>(between), 0);
      for (let i: i32 = spans[2 * cell], last: i32 = spans[2 * cell + 1]; i <= last; i++) {
        highest = max(highest, reinterpret<i32>(heights[i]));
      }
      to[LANES * cell + lane] = reinterpret<f32>(highest);
    }
  }
}
