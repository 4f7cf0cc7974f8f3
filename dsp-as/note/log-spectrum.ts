import { Fft } from '../math/fft';
import { NEGLIGIBLE, TWO_PI } from '../math/scalar';
import { Floats, LANES, add, addressOf, div, floats, load4, maxLanes, mul, mulAdd } from '../math/vector';
import { roundUpToLanes, splat, store4, sub } from '../math/vector';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { CELLS, hzAt } from './grid';

/** A cell takes in this share of its frequency to each side, so that a rounded harmonic still meets its peak. */
const REACH: f32 = 0.011;
/** A cell that reaches this many bins is too wide for a parabola. */
const WIDE_BINS: f32 = 1.3;
/** −240 dBFS, whose power is not yet denormal. */
const MIN_HEIGHT: f32 = 1e-6;

/** The fourth root of a power, in which a peak is close to a parabola. */
function heightsOf(powers: v128): v128 {
  return f32x4.sqrt(f32x4.sqrt(powers));
}

/** A Hann-windowed spectrum of the analytic signal, resampled to the logarithmic grid. */
export class LogSpectrum {
  /** The greatest power that each cell takes in. A partial's peak is its own power. */
  readonly cellPowers: Floats = floats(CELLS);
  readonly binHz: f32;
  readonly seconds: f32;

  private readonly fft: Fft;
  private readonly window: Floats;
  /** Each bin's power, and before that its real part. */
  private readonly powers: Floats;
  /** The narrow cells' bins as heights, and before that every bin's imaginary part. */
  private readonly heights: Floats;
  /** For each cell, its first bin. For a wide one, the first of its last four too. */
  private readonly firstBins: StaticArray<i32> = new StaticArray<i32>(CELLS);
  private readonly lastBins: StaticArray<i32> = new StaticArray<i32>(CELLS);
  /** How far each narrow cell reaches down and up from its nearest bin. */
  private readonly lows: Floats = floats(CELLS);
  private readonly highs: Floats = floats(CELLS);
  private narrowCells: i32 = 0;

  constructor(
    private readonly analytic: AnalyticBuffer,
    seconds: f64,
    padding: f64,
    private readonly cells: i32,
  ) {
    const length = roundUpToLanes(<i32>(seconds * analytic.rate));
    const size = 1 << (32 - clz(<i32>(length * padding) - 1));
    const binHz = analytic.rate / size;
    this.fft = new Fft(size);
    this.heights = floats(size);
    this.powers = floats(size);
    this.window = floats(length);
    this.binHz = <f32>binHz;
    this.seconds = <f32>(length / analytic.rate);
    for (let i = 0; i < length; i++) this.window[i] = <f32>((1 - Math.cos((TWO_PI * (i + 0.5)) / length)) / length);
    for (let cell = 0; cell < cells; cell++) this.place(cell, <f32>max(hzAt(cell) / binHz, 1));
  }

  analyse(): void {
    const re = this.powers;
    const im = this.heights;
    const window = this.window;
    const analytic = this.analytic;
    const length = window.length;
    const from = analytic.startOfLast(length);
    for (let i = 0; i < length; i += LANES) {
      store4(re, i, mul(load4(window, i), load4(analytic.re, from + i)));
      store4(im, i, mul(load4(window, i), load4(analytic.im, from + i)));
    }
    memory.fill(addressOf(re, length), 0, (re.length - length) * sizeof<f32>());
    memory.fill(addressOf(im, length), 0, (im.length - length) * sizeof<f32>());
    this.fft.transform(re, im);
    for (let i = 0, size = re.length; i < size; i += LANES) {
      store4(re, i, mulAdd(load4(re, i), load4(re, i), load4(im, i), load4(im, i)));
    }
    this.spread();
  }

  /** The frequency of the peak at the nearest bin or the next, or 0 if there is none. */
  peakNear(hz: f64): f64 {
    const powers = this.powers;
    let bin = <i32>nearest(hz / this.binHz);
    if (bin < 2 || bin > powers.length - 3) return 0;
    if (powers[bin - 1] > powers[bin] || powers[bin + 1] > powers[bin])
      bin += powers[bin + 1] > powers[bin - 1] ? 1 : -1;
    const heights = heightsOf(load4(powers, bin - 1));
    const left = f32x4.extract_lane(heights, 1) - f32x4.extract_lane(heights, 0);
    const right = f32x4.extract_lane(heights, 1) - f32x4.extract_lane(heights, 2);
    return left > 0 && right >= 0 ? this.binHz * (<f32>bin + (0.5 * (left - right)) / (left + right)) : 0;
  }

  private place(cell: i32, middle: f32): void {
    const reach = REACH * middle;
    if (cell % LANES == 0 && reach < WIDE_BINS) this.narrowCells += LANES;
    this.firstBins[cell] = cell < this.narrowCells ? <i32>nearest(middle) - 1 : <i32>(middle - reach) + 1;
    this.lastBins[cell] = <i32>(middle + reach) + 1 - LANES;
    this.lows[cell] = max<f32>(middle - reach - nearest(middle), -1);
    this.highs[cell] = min<f32>(middle + reach - nearest(middle), 1);
  }

  private spread(): void {
    const powers = this.powers;
    const heights = this.heights;
    const firstBins = this.firstBins;
    const lastBins = this.lastBins;
    const cellPowers = this.cellPowers;
    const narrow = this.narrowCells;
    for (let bin = 0, end = min(firstBins[narrow - 1] + LANES, powers.length); bin < end; bin += LANES) {
      store4(heights, bin, heightsOf(load4(powers, bin)));
    }
    for (let cell = 0; cell < narrow; cell += LANES) inline.always(this.interpolate(cell));
    for (let cell = narrow, cells = this.cells; cell < cells; cell++) {
      const last = lastBins[cell];
      let highest = load4(powers, last);
      for (let bin = firstBins[cell]; bin < last; bin += LANES) highest = f32x4.pmax(highest, load4(powers, bin));
      cellPowers[cell] = inline.always(maxLanes(highest));
    }
  }

  /** For four narrow cells: the parabola through the three nearest bins, as near to its top as each cell reaches. */
  private interpolate(cell: i32): void {
    const heights = this.heights;
    const bins = this.firstBins;
    const a = load4(heights, bins[cell]);
    const b = load4(heights, bins[cell + 1]);
    const c = load4(heights, bins[cell + 2]);
    const d = load4(heights, bins[cell + 3]);
    const ab = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const cd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const below = v128.shuffle<f64>(ab, cd, 0, 2);
    const here = v128.shuffle<f64>(ab, cd, 1, 3);
    const above = v128.shuffle<f64>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 2);
    const slope = mul(splat(0.5), sub(above, below));
    const curvature = sub(mul(splat(0.5), add(above, below)), here);
    const top = div(slope, f32x4.pmax(mul(splat(-2), curvature), splat(NEGLIGIBLE)));
    const at = f32x4.pmin(f32x4.pmax(top, load4(this.lows, cell)), load4(this.highs, cell));
    const height = f32x4.pmax(add(here, mul(at, add(slope, mul(at, curvature)))), splat(MIN_HEIGHT));
    store4(this.cellPowers, cell, mul(mul(height, height), mul(height, height)));
  }
}
