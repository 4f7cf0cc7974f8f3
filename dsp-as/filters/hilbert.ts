import { TWO_PI } from '../math/scalar';
import { Floats, LANES, add, addressOf, copy, floats, mul, reversed, roundUpToLanes } from '../math/vector';
import { splat, sub, sumEach } from '../math/vector';

/** The lowest output rate that still holds C8 and the filter's two skirts. */
const LOWEST_OUTPUT_HZ: f64 = 5400;
/** Half a skirt's width. The lower skirt is centred on 0 Hz, so this is also where the pass band starts. */
export const HILBERT_EDGE_HZ: f64 = 300;
const HIGHEST_PASS_HZ: f64 = 5100;
/** Kaiser's window for a 62 dB stop band, and the length that it needs, in reciprocal skirt widths. */
const KAISER_BETA: f64 = 5.9;
const LENGTH_TIMES_SKIRT: f64 = 3.8;
const SKIRT_POINTS: i32 = 64;

function besselI0(x: f64): f64 {
  let sum = 1.0;
  for (let k = 1.0, term = 1.0; term > 1e-10; k++) sum += term *= (x * x) / (4 * k * k);
  return sum;
}

/**
 * A decimating FIR Hilbert stage: one complex band-pass that turns cos(ωt) into e^(jωt), 3.2 ms later.
 * Rejecting the image of a 30 Hz note would take ten times that delay. So below `HILBERT_EDGE_HZ` part
 * of the image comes through, by the known amount `gainAt(−f)`, and the estimator subtracts it.
 */
export class Hilbert {
  readonly decimation: i32;
  readonly outputRate: f64;
  /** The top of the pass band, in Hz. */
  readonly topHz: f64;
  /** The highest frequency at which the upper skirt still passes a significant level. */
  readonly reachHz: f64;
  /** In input samples. */
  readonly delay: f64;
  /** The samples that the last `process` gave. */
  readonly re: Floats;
  readonly im: Floats;

  /**
   * The older half of the taps: four real ones and four imaginary ones in turn. In the newer half the real ones are
   * mirrored, and the imaginary ones negated too.
   */
  private readonly taps: Floats;
  private readonly past: Floats;
  private readonly skirt: Floats = floats(SKIRT_POINTS + 2);
  /** Input samples since the last output. */
  private pending: i32 = 0;

  constructor(
    private readonly sampleRate: f64,
    private readonly hop: i32,
  ) {
    const decimation = <i32>(sampleRate / LOWEST_OUTPUT_HZ);
    const rate = sampleRate / decimation;
    const length = roundUpToLanes(<i32>((LENGTH_TIMES_SKIRT * sampleRate) / (2 * HILBERT_EDGE_HZ)));
    this.decimation = decimation;
    this.outputRate = rate;
    const topHz = min(HIGHEST_PASS_HZ, min(rate - 3 * HILBERT_EDGE_HZ, sampleRate / 2 - HILBERT_EDGE_HZ));
    this.topHz = topHz;
    this.reachHz = min(topHz + 1.5 * HILBERT_EDGE_HZ, sampleRate / 2);
    this.delay = (length - 1) / 2.0;
    this.re = floats(hop / decimation + 2);
    this.im = floats(hop / decimation + 2);
    this.taps = floats(2 * roundUpToLanes(length / 2));
    this.past = floats(length + hop);
    this.design();
  }

  /** Takes one hop, and returns how many samples it put in `re` and `im`. */
  process(input: Floats): i32 {
    const past = this.past;
    const length = past.length - this.hop;
    const first = this.decimation - this.pending;
    const count = (this.hop + this.pending) / this.decimation;
    copy(past, length, input, 0, this.hop);
    for (let n = 0; n < count; n += 2) this.filterPair(first + n * this.decimation, n, n + 1 < count);
    this.pending = (this.hop + this.pending) % this.decimation;
    copy(past, 0, past, this.hop, length);
    return count;
  }

  /** How far the instant that the next output describes lies behind the input, in output samples. */
  lag(): f64 {
    return (this.delay + 1 + this.pending) / this.decimation - 1;
  }

  /** The gain, which is real, at a frequency of either sign: 0 for images, 1 in the pass band. */
  gainAt(hz: f64): f32 {
    // The two skirts are mirror images.
    hz = min(hz, this.topHz + HILBERT_EDGE_HZ - hz);
    if (abs(hz) >= HILBERT_EDGE_HZ) return hz > 0 ? 1 : 0;
    const at = ((hz / HILBERT_EDGE_HZ + 1) * SKIRT_POINTS) / 2;
    const below = <i32>at;
    return this.skirt[below] + <f32>(at - below) * (this.skirt[below + 1] - this.skirt[below]);
  }

  /** Works out output n from the samples at `start`, and beside it the next, which shares each vector of taps. */
  private filterPair(start: i32, n: i32, hasNext: bool): void {
    const taps = this.taps;
    const next = <usize>this.decimation * sizeof<f32>() * <usize>hasNext;
    let older = addressOf(this.past, start);
    let newer = addressOf(this.past, start + this.past.length - this.hop - LANES);
    let re = splat(0);
    let im = re;
    let nextRe = re;
    let nextIm = re;
    for (
      let at = addressOf(taps, 0), end = addressOf(taps, taps.length);
      at < end;
      at += 32, older += 16, newer -= 16
    ) {
      const a = v128.load(older);
      const b = reversed(v128.load(newer));
      const c = v128.load(older + next);
      const d = reversed(v128.load(newer + next));
      const tapsRe = v128.load(at);
      const tapsIm = v128.load(at, 16);
      re = add(re, mul(add(a, b), tapsRe));
      im = add(im, mul(sub(a, b), tapsIm));
      nextRe = add(nextRe, mul(add(c, d), tapsRe));
      nextIm = add(nextIm, mul(sub(c, d), tapsIm));
    }
    const sums = sumEach(re, nextRe, im, nextIm);
    v128.store64_lane(addressOf(this.re, n), sums, 0);
    v128.store64_lane(addressOf(this.im, n), sums, 1);
  }

  /** The ideal band from 0 Hz to the middle of the upper skirt, windowed. Taps run from oldest to newest. */
  private design(): void {
    const top = (TWO_PI * (this.topHz + HILBERT_EDGE_HZ)) / this.sampleRate;
    for (let i = 0; i < this.delay; i++) {
      const age = this.delay - i;
      const offset = age / (this.delay + 1);
      const window = besselI0(KAISER_BETA * Math.sqrt(1 - offset * offset)) / besselI0(KAISER_BETA);
      const re = (window * Math.sin(top * age)) / (Math.PI * age);
      const im = (window * (1 - Math.cos(top * age))) / (Math.PI * age);
      this.taps[2 * i - (i % LANES)] = <f32>re;
      this.taps[2 * i - (i % LANES) + LANES] = <f32>im;
      // The response at each point of the lower skirt, by a phasor that rotates from point to point.
      const edge = (TWO_PI * HILBERT_EDGE_HZ * age) / this.sampleRate;
      const stepCos = Math.cos((2 * edge) / SKIRT_POINTS);
      const stepSin = Math.sin((2 * edge) / SKIRT_POINTS);
      for (let point = 0, cos = Math.cos(edge), sin = -Math.sin(edge); point <= SKIRT_POINTS; point++) {
        this.skirt[point] += <f32>(re * cos + im * sin);
        const nextCos = cos * stepCos - sin * stepSin;
        sin = sin * stepCos + cos * stepSin;
        cos = nextCos;
      }
    }
  }
}
