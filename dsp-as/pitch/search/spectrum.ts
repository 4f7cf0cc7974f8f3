import { Fft } from '../../math/fft';
import { TWO_PI } from '../../math/scalar';
import {
  Floats,
  LANES,
  add,
  addressOf,
  floats,
  load4,
  mul,
  mulAdd,
  roundUpToLanes,
  splat,
  store4,
  sumLanes,
} from '../../math/vector';
import { History } from '../history';

/** A Hann window's noise bandwidth, in reciprocal window lengths. */
const HANN_BANDWIDTH: f64 = 1.5;
/** For noise, the mean power is this times the geometric mean of the bins. */
const GEOMETRIC_TO_MEAN: f32 = 1.78;
/** log₂ of the lowest noise density that is believed: about −170 dBFS over the band. */
export const LOWEST_LOG_DENSITY: f32 = -70;
/** In noise, the least of four bins lies this far under that mean, in log₂, by their spacing in reciprocal lengths. */
const VALLEY_DEPTH: f32 = 1.01;
const VALLEY_DEPTH_PER_BIN: f32 = 0.87;
/** The white part of the noise is read from the quietest of this many equal bands. */
const WHITE_BANDS: i32 = 6;
/** A float's bits, read as an integer, are 2²³ times its base-2 logarithm plus this, to within 0.06. */
const EXPONENT_BIAS: f32 = 126.943;

/** The power spectrum of the latest stretch of the analytic signal. A steady partial's peak is its power. */
export class Spectrum {
  /** Valid after `analyse`, for `bins` bins from 0 Hz. */
  readonly power: Floats;
  readonly bins: i32;
  readonly binHz: f32;
  readonly seconds: f32;
  /** Multiplies a noise density, in power a hertz, to give the mean of `power`. */
  readonly noiseHz: f32;
  /** A density that the noise has everywhere. Unlike a tracked floor, it is known as soon as the noise starts. */
  whiteDensity: f32 = 0;

  private readonly logScale: f32;
  private readonly fft: Fft;
  private readonly window: Floats;
  private readonly im: Floats;

  constructor(
    private readonly history: History,
    seconds: f64,
    padding: f64,
    topHz: f64,
  ) {
    const length = roundUpToLanes(<i32>(seconds * history.rate));
    const size = 1 << (32 - clz(<i32>(length * padding) - 1));
    this.fft = new Fft(size);
    this.power = floats(size);
    this.im = floats(size);
    this.window = floats(length);
    this.binHz = <f32>(history.rate / size);
    this.bins = <i32>((topHz * size) / history.rate);
    this.seconds = <f32>(length / history.rate);
    this.noiseHz = <f32>((HANN_BANDWIDTH * history.rate) / length);
    this.logScale =
      Mathf.log(GEOMETRIC_TO_MEAN / <f32>((HANN_BANDWIDTH * history.rate) / length)) / Mathf.LN2 - EXPONENT_BIAS;
    for (let i = 0; i < length; i++) this.window[i] = <f32>((1 - Math.cos((TWO_PI * (i + 0.5)) / length)) / length);
  }

  analyse(): void {
    const re = this.power;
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
    for (let i = 0; i < this.bins + LANES; i += LANES) {
      store4(re, i, mulAdd(load4(re, i), load4(re, i), load4(im, i), load4(im, i)));
    }
    const width = (this.bins / WHITE_BANDS) & ~(LANES - 1);
    let lowest = <f32>Infinity;
    for (let to = this.bins; to >= width; to -= width) lowest = min(lowest, this.logDensity(to - width, to));
    this.whiteDensity = Mathf.exp(lowest * Mathf.LN2);
  }

  /** log₂ of the noise density between two bins, from the least of every four, which sees between crowded partials. */
  valleyLogDensity(from: i32, to: i32): f32 {
    const power = this.power;
    let sum: f32 = 0;
    for (let i = from; i < to; i += LANES) {
      sum += <f32>reinterpret<i32>(min(min(power[i], power[i + 1]), min(power[i + 2], power[i + 3])));
    }
    const depth = VALLEY_DEPTH + VALLEY_DEPTH_PER_BIN * this.binHz * this.seconds;
    return max(LOWEST_LOG_DENSITY, (sum * <f32>LANES) / <f32>(to - from) / <f32>(1 << 23) + this.logScale + depth);
  }

  /** The same from their geometric mean. */
  private logDensity(from: i32, to: i32): f32 {
    let sum = splat(0);
    for (let i = from; i < to; i += LANES) sum = add(sum, f32x4.convert_i32x4_s(load4(this.power, i)));
    return max(LOWEST_LOG_DENSITY, sumLanes(sum) / <f32>(to - from) / <f32>(1 << 23) + this.logScale);
  }
}
