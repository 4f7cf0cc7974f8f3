import { HILBERT_EDGE_HZ, Hilbert } from '../filters/hilbert';
import { Floats, LANES, add, clear, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub, sumLanes } from '../math/vector';
import { Carriers, MAX_STEP, ROW } from './carriers';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { MAX_HARMONICS } from './pitch';
import { partialRatio, ratioDerivative } from '../note/stiff-string';

/** For each partial, the correlation of its carrier with the prediction error over one step. */
export class ErrorCorrelation {
  readonly re: Floats = floats(ROW);
  readonly im: Floats = floats(ROW);
}

/**
 * The signal model: c_m = a_m·e^(2πj·φ_m), a slowly changing amplitude on a carrier that turns at the
 * partial's frequency. Time is in samples, frequency in cycles a sample and phase in cycles.
 * Lanes past `count` are zero.
 */
export class Partials {
  count: i32 = 0;
  /** The first partial's frequency, and its change in a sample. */
  frequency: f64 = 0;
  slope: f64 = 0;
  inharmonicity: f64 = 0;
  readonly re: Floats = floats(ROW);
  readonly im: Floats = floats(ROW);
  /** φ_m, unwrapped. */
  readonly phase: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  /** Each partial's frequency over the first's, that in single precision, and its derivative by B. */
  readonly ratio: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  readonly multiple: Floats = floats(ROW);
  readonly ratioSlope: Floats = floats(ROW);

  readonly carriers: Carriers = new Carriers();
  /** From `compare`. Each sample counts once in the first, by its time t in the second, and by t²/2 in the third. */
  readonly correlation: ErrorCorrelation = new ErrorCorrelation();
  readonly correlationByTime: ErrorCorrelation = new ErrorCorrelation();
  readonly correlationBySquare: ErrorCorrelation = new ErrorCorrelation();

  private wanted: i32 = 0;
  /** How much of each partial's image the Hilbert stage lets through. */
  private readonly image: Floats = floats(ROW);
  private readonly errorRe: Floats = floats(MAX_STEP);
  private readonly errorIm: Floats = floats(MAX_STEP);

  constructor(private readonly hilbert: Hilbert) {}

  /** Starts silent, with as many of `wanted` partials as the Hilbert stage lets through. */
  reset(frequency: f64, inharmonicity: f64, wanted: i32): void {
    const top = this.hilbert.reachHz / this.hilbert.outputRate;
    this.wanted = wanted;
    let count = 1;
    while (count < wanted && partialRatio(count + 1, inharmonicity) * frequency <= top) count++;
    this.count = count;
    this.frequency = frequency;
    this.slope = 0;
    clear(this.re);
    clear(this.im);
    for (let m = 0; m < count; m++) this.phase[m] = 0;
    this.setInharmonicity(inharmonicity);
  }

  /** Whether the number of partials still fits the band for this B: a glide may have carried some out, or made room. */
  matches(wanted: i32, inharmonicity: f64): bool {
    const hilbert = this.hilbert;
    const highestHz = partialRatio(this.count, inharmonicity) * this.frequency * hilbert.outputRate;
    const hasRoom = this.count < wanted && highestHz * (this.count + 2) < hilbert.reachHz * this.count;
    return wanted == this.wanted && !hasRoom && highestHz < hilbert.reachHz + HILBERT_EDGE_HZ;
  }

  setInharmonicity(inharmonicity: f64): void {
    this.inharmonicity = inharmonicity;
    for (let m = 0; m < this.count; m++) {
      const ratio = partialRatio(m + 1, inharmonicity);
      this.ratio[m] = ratio;
      this.multiple[m] = <f32>ratio;
      this.ratioSlope[m] = <f32>ratioDerivative(m + 1, inharmonicity, ratio);
    }
  }

  power(m: i32): f32 {
    return this.re[m] * this.re[m] + this.im[m] * this.im[m];
  }

  /** Runs the model over `length` samples of the buffer from `from`, and returns the error's mean power. */
  compare(analytic: AnalyticBuffer, from: i32, length: i32): f32 {
    this.aimCarriers(length);
    const count = this.count;
    const phasorRe = this.carriers.re;
    const phasorIm = this.carriers.im;
    let energy: f32 = 0;
    for (let n = 0, row = 0; n < length; n++, row += ROW) {
      let sumRe = splat(0);
      let sumIm = splat(0);
      for (let m = 0; m < count; m += LANES) {
        const cos = load4(phasorRe, row + m);
        const sin = load4(phasorIm, row + m);
        const re = mulSub(load4(this.re, m), cos, load4(this.im, m), sin);
        const im = mulAdd(load4(this.re, m), sin, load4(this.im, m), cos);
        const image = load4(this.image, m);
        sumRe = add(sumRe, add(re, mul(image, re)));
        sumIm = add(sumIm, sub(im, mul(image, im)));
      }
      const errorRe = analytic.re[from + n] - sumLanes(sumRe);
      const errorIm = analytic.im[from + n] - sumLanes(sumIm);
      this.errorRe[n] = errorRe;
      this.errorIm[n] = errorIm;
      energy += errorRe * errorRe + errorIm * errorIm;
    }
    this.demodulateError(length);
    return energy / <f32>length;
  }

  /** Moves the carriers on by `length` samples. */
  advance(length: i32): void {
    const cycles = (this.frequency + 0.5 * this.slope * length) * length;
    for (let m = 0; m < this.count; m++) this.phase[m] += this.ratio[m] * cycles;
    this.frequency += this.slope * length;
  }

  private aimCarriers(length: i32): void {
    const hilbert = this.hilbert;
    const carriers = this.carriers;
    const frequency = this.frequency + 0.5 * this.slope * length;
    for (let m = 0; m < this.count; m++) {
      const hz = this.ratio[m] * frequency * hilbert.outputRate;
      carriers.start[m] = <f32>(this.phase[m] - nearest(this.phase[m]));
      carriers.turn[m] = <f32>(this.ratio[m] * frequency);
      this.image[m] = hz < HILBERT_EDGE_HZ ? hilbert.gainAt(-hz) / hilbert.gainAt(hz) : 0;
    }
    carriers.fill(this.count, length, 1);
  }

  /** From the last sample back, a sum of running sums weighs each by t, and a sum of those by t·(t − 1)/2. */
  private demodulateError(length: i32): void {
    const carriers = this.carriers;
    for (let m = 0; m < this.count; m += LANES) {
      let onceRe = splat(0);
      let onceIm = onceRe;
      let twiceRe = onceRe;
      let twiceIm = onceRe;
      let thriceRe = onceRe;
      let thriceIm = onceRe;
      for (let n = length - 1; n >= 0; n--) {
        const errorRe = splat(this.errorRe[n]);
        const errorIm = splat(this.errorIm[n]);
        const cos = load4(carriers.re, n * ROW + m);
        const sin = load4(carriers.im, n * ROW + m);
        thriceRe = add(thriceRe, twiceRe);
        thriceIm = add(thriceIm, twiceIm);
        twiceRe = add(twiceRe, onceRe);
        twiceIm = add(twiceIm, onceIm);
        onceRe = add(onceRe, mulAdd(errorRe, cos, errorIm, sin));
        onceIm = add(onceIm, mulSub(errorRe, sin, errorIm, cos));
      }
      store4(this.correlation.re, m, onceRe);
      store4(this.correlation.im, m, onceIm);
      store4(this.correlationByTime.re, m, twiceRe);
      store4(this.correlationByTime.im, m, twiceIm);
      store4(this.correlationBySquare.re, m, add(thriceRe, mul(splat(0.5), twiceRe)));
      store4(this.correlationBySquare.im, m, add(thriceIm, mul(splat(0.5), twiceIm)));
    }
  }
}
