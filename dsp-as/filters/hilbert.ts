import { TWO_PI } from '../math/scalar';
import {
  Floats,
  LANES,
  add,
  copy,
  floats,
  load4,
  mul,
  reversed,
  roundUpToLanes,
  splat,
  sub,
  sumLanes,
} from '../math/vector';

/** The least output rate that still holds C8 and the filter's two skirts. */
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
  /** How far up the upper skirt lets enough through to matter. */
  readonly reachHz: f64;
  /** In input samples. */
  readonly delay: f64;
  /** The samples that the last `process` gave. */
  readonly re: Floats;
  readonly im: Floats;

  /** The older half of the taps. In the newer half the real ones are mirrored, and the imaginary ones negated too. */
  private readonly tapsRe: Floats;
  private readonly tapsIm: Floats;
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
    this.re = floats(hop / decimation + 1);
    this.im = floats(hop / decimation + 1);
    this.tapsRe = floats(roundUpToLanes(length / 2));
    this.tapsIm = floats(roundUpToLanes(length / 2));
    this.past = floats(length + hop);
    this.design();
  }

  /** Takes one hop, and returns how many samples it put in `re` and `im`. */
  process(input: Floats): i32 {
    const tapsRe = this.tapsRe;
    const tapsIm = this.tapsIm;
    const past = this.past;
    const half = tapsRe.length;
    const length = past.length - this.hop;
    copy(past, length, input, 0, this.hop);
    let count = 0;
    let start = this.decimation - this.pending;
    for (; start <= this.hop; start += this.decimation) {
      let sumRe = splat(0);
      let sumIm = splat(0);
      for (let i = 0, mirror = start + length - LANES; i < half; i += LANES, mirror -= LANES) {
        const older = load4(past, start + i);
        const newer = reversed(load4(past, mirror));
        sumRe = add(sumRe, mul(add(older, newer), load4(tapsRe, i)));
        sumIm = add(sumIm, mul(sub(older, newer), load4(tapsIm, i)));
      }
      this.re[count] = sumLanes(sumRe);
      this.im[count++] = sumLanes(sumIm);
    }
    this.pending = this.hop + this.decimation - start;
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

  /** The ideal band from 0 Hz to the middle of the upper skirt, windowed. Taps run from oldest to newest. */
  private design(): void {
    const top = (TWO_PI * (this.topHz + HILBERT_EDGE_HZ)) / this.sampleRate;
    for (let i = 0; i < this.delay; i++) {
      const age = this.delay - i;
      const offset = age / (this.delay + 1);
      const window = besselI0(KAISER_BETA * Math.sqrt(1 - offset * offset)) / besselI0(KAISER_BETA);
      const re = (window * Math.sin(top * age)) / (Math.PI * age);
      const im = (window * (1 - Math.cos(top * age))) / (Math.PI * age);
      this.tapsRe[i] = <f32>re;
      this.tapsIm[i] = <f32>im;
      // The response at each point of the lower skirt, by a phasor that turns from point to point.
      const edge = (TWO_PI * HILBERT_EDGE_HZ * age) / this.sampleRate;
      const turnCos = Math.cos((2 * edge) / SKIRT_POINTS);
      const turnSin = Math.sin((2 * edge) / SKIRT_POINTS);
      for (let point = 0, cos = Math.cos(edge), sin = -Math.sin(edge); point <= SKIRT_POINTS; point++) {
        this.skirt[point] += <f32>(re * cos + im * sin);
        const nextCos = cos * turnCos - sin * turnSin;
        sin = sin * turnCos + cos * turnSin;
        cos = nextCos;
      }
    }
  }
}
