import { Spectrum } from '../math/real-fft';
import { Floats, LANES, add, clear, copy, copyAll, floats, load4, mul, mulAdd, splat, store4 } from '../math/vector';
import { Framing } from './framing';

/** a ← a·aGain + b·bGain */
function weightedSum(a: Floats, aGain: Floats, b: Floats, bGain: Floats): void {
  for (let bin = 0, end = a.length; bin < end; bin += LANES) {
    store4(a, bin, mulAdd(load4(a, bin), load4(aGain, bin), load4(b, bin), load4(bGain, bin)));
  }
}

/** One channel of the STFT: the spectra of the comb's output and of the residual, and the overlap-add. */
export class StftChannel {
  /** The latest input and the comb's output, up to the end of the frame that is being filled. */
  readonly past: Floats;
  readonly combPast: Floats;
  readonly combSpectrum: Spectrum;
  readonly residualSpectrum: Spectrum;

  /** The overlap-add buffer: a finished step, and the tail for the next frame. */
  private readonly overlap: Floats;
  private readonly frame: Floats;
  /** In samples. */
  private readonly step: i32;

  constructor(private readonly framing: Framing) {
    const size = framing.fft.size;
    const step = framing.shape.step * framing.hop;
    this.step = step;
    this.residualSpectrum = new Spectrum(size);
    this.combSpectrum = new Spectrum(size);
    this.past = floats(size);
    this.combPast = floats(max(size, framing.delay + step));
    this.overlap = floats(framing.synthesis.length);
    this.frame = floats(framing.synthesis.length);
  }

  /** Takes in hop number `phase` of a frame, and the comb's output for it. */
  push(input: Floats, comb: Floats, phase: i32): void {
    const step = this.step;
    if (phase == 0) {
      copy(this.past, 0, this.past, step, this.past.length - step);
      copy(this.combPast, 0, this.combPast, step, this.combPast.length - step);
    }
    const left = step - phase * input.length;
    copy(this.past, this.past.length - left, input, 0, input.length);
    copy(this.combPast, this.combPast.length - left, comb, 0, input.length);
  }

  /** Leaves the frame's whole spectrum in `residualSpectrum`, until `separate` is called. */
  transform(): Spectrum {
    this.framing.fft.forward(this.past, this.framing.analysis, this.residualSpectrum);
    return this.residualSpectrum;
  }

  /** Splits that spectrum into the comb's output and the residual. */
  separate(isCombActive: bool): void {
    if (!isCombActive) return this.combSpectrum.clear();
    const framing = this.framing;
    framing.fft.forward(this.combPast, framing.analysis, this.combSpectrum, this.combPast.length - this.past.length);
    this.residualSpectrum.setDifference(this.residualSpectrum, this.combSpectrum);
  }

  /** Applies each bin's gains to the comb's output and the residual, and overlap-adds the frame. */
  synthesise(combGain: Floats, residualGain: Floats): void {
    weightedSum(this.residualSpectrum.re, residualGain, this.combSpectrum.re, combGain);
    weightedSum(this.residualSpectrum.im, residualGain, this.combSpectrum.im, combGain);
    const frame = this.frame;
    const overlap = this.overlap;
    const window = this.framing.synthesis;
    const step = this.step;
    this.framing.fft.inverse(this.residualSpectrum, frame);
    for (let i = 0, length = overlap.length; i < length; i += LANES) {
      const fresh = mul(load4(frame, i), load4(window, i));
      store4(overlap, i, i + step < length ? add(fresh, load4(overlap, i + step)) : fresh);
    }
  }

  /**
   * Writes one hop of each output, the framing's delay behind hop `phase`. The comb's gain ramps between two values.
   */
  pull(phase: i32, clean: Floats, harmonics: Floats, fromGain: f32, toGain: f32): void {
    const hop = clean.length;
    const shape = this.framing.shape;
    copy(clean, 0, this.overlap, ((phase + 1 + shape.step - shape.slack) % shape.step) * hop, hop);
    const from = this.combPast.length - this.step + phase * hop - this.framing.delay;
    const slope = splat((toGain - fromGain) / <f32>hop);
    for (let i = 0; i < hop; i += LANES) {
      const gain = add(splat(fromGain), mul(slope, add(splat(<f32>i), f32x4(1, 2, 3, 4))));
      store4(harmonics, i, mul(gain, load4(this.combPast, from + i)));
    }
  }

  reset(): void {
    clear(this.past);
    clear(this.combPast);
    clear(this.overlap);
    this.residualSpectrum.clear();
    this.combSpectrum.clear();
  }

  copyFrom(other: StftChannel): void {
    copyAll(this.past, other.past);
    copyAll(this.combPast, other.combPast);
    copyAll(this.overlap, other.overlap);
    this.residualSpectrum.copyFrom(other.residualSpectrum);
    this.combSpectrum.copyFrom(other.combSpectrum);
  }
}
