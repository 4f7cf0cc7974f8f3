import { cosCycles, sinCycles } from '../math/phasor';
import { Floats, LANES, add, floats, load4, mul, mulAdd, mulSub, splat, store4, sumLanes } from '../math/vector';
import { NoiseProfile, PROFILE_MARGIN } from '../noise/profile';
import { Framing } from '../filters/framing';

/** The window's leakage is summed over this many bins to each side. */
const REACH: i32 = 4;

/**
 * The noise's inter-frame correlation in each STFT bin: r(d) = E[Y(t)·Y*(t − d)] = Σ N(f)·|W(f − bin)|²·e^(2πj·f·d·step),
 * for frames d apart. A fan's tone stays correlated from frame to frame, and hiss does not.
 */
export class BinNoise {
  /** r(0), for every bin. */
  readonly power: Floats;
  /** r(d) from `d · lowBins` on, for the lowest bins. */
  readonly re: Floats;
  readonly im: Floats;
  /** Profile bins per STFT bin. */
  private readonly ratio: f32;
  /** The number of the profile's bins that leak into one bin. */
  private readonly width: i32;
  /** For each d: the terms of that sum, about a bin at 0 Hz. */
  private readonly kernelRe: Floats;
  private readonly kernelIm: Floats;
  /** The phase advance of bin 1 from frame to frame, in cycles. */
  private readonly cyclesPerStep: f32;

  constructor(
    sampleRate: f64,
    framing: Framing,
    private readonly profile: NoiseProfile,
    private readonly lowBins: i32,
    private readonly longestLag: i32,
  ) {
    const size = framing.fft.size;
    const ratio = <f32>profile.fft.size / <f32>size;
    const width = (<i32>(ratio * 2 * <f32>REACH)) & ~(LANES - 1);
    const cyclesPerStep = <f32>(framing.shape.step * framing.hop) / <f32>size;
    this.ratio = ratio;
    this.width = width;
    this.cyclesPerStep = cyclesPerStep;
    this.power = floats(size / 2 + LANES);
    this.re = floats((longestLag + 1) * lowBins);
    this.im = floats((longestLag + 1) * lowBins);
    this.kernelRe = floats((longestLag + 1) * width);
    this.kernelIm = floats((longestLag + 1) * width);
    const response = profile.responseOf(framing.analysis);
    for (let i = 0; i < width; i++) {
      const offset = i - width / 2;
      const re = response.re[abs(offset)];
      const im = response.im[abs(offset)];
      const weight = (<f64>(re * re + im * im) * sampleRate) / (2 * profile.fft.size);
      for (let lag = 0; lag <= longestLag; lag++) {
        const angle = (2 * Math.PI * cyclesPerStep * lag * offset) / ratio;
        this.kernelRe[lag * width + i] = <f32>(weight * Math.cos(angle));
        this.kernelIm[lag * width + i] = <f32>(weight * Math.sin(angle));
      }
    }
  }

  /** Recomputes from the profile. Bins above its range repeat the highest one. */
  update(): void {
    const power = this.power;
    const kernelRe = this.kernelRe;
    const kernelIm = this.kernelIm;
    const covered = min(<i32>(<f32>this.profile.bins / this.ratio) - REACH, power.length);
    for (let bin = 0; bin < covered; bin++) power[bin] = inline.always(this.gather(kernelRe, 0, bin));
    power.fill(power[covered - 1], covered);
    for (let lag = 0, at = 0; lag <= this.longestLag; lag++) {
      for (let bin = 0; bin < this.lowBins; bin += LANES, at += LANES) {
        for (let i = 0; i < LANES; i++) {
          this.re[at + i] = inline.always(this.gather(kernelRe, lag, bin + i));
          this.im[at + i] = inline.always(this.gather(kernelIm, lag, bin + i));
        }
        const cycles = mul(splat(this.cyclesPerStep * <f32>lag), add(splat(<f32>bin), f32x4(0, 1, 2, 3)));
        const cos = cosCycles(cycles);
        const sin = sinCycles(cycles);
        const re = load4(this.re, at);
        store4(this.re, at, mulSub(re, cos, load4(this.im, at), sin));
        store4(this.im, at, mulAdd(re, sin, load4(this.im, at), cos));
      }
    }
  }

  private gather(kernel: Floats, lag: i32, bin: i32): f32 {
    const density = this.profile.density;
    const width = this.width;
    const from = PROFILE_MARGIN + <i32>nearest(<f32>bin * this.ratio) - width / 2;
    let sum = splat(0);
    for (let i = 0; i < width; i += LANES)
      sum = add(sum, mul(load4(kernel, lag * width + i), load4(density, from + i)));
    return inline.always(sumLanes(sum));
  }
}
