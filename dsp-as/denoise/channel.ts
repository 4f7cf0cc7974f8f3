import { CombBank, CombTeeth } from '../filters/comb-bank';
import { Spectrum } from '../math/real-fft';
import { Floats, LANES, add, clear, copy, floats, load4, mul, mulAdd, splat, store4 } from '../math/vector';
import { Bands, SILENT_DENSITY } from './bands';
import { Evidence } from './evidence';
import { FRAME_HOPS, Framing, SYNTHESIS_HOPS } from './framing';

/** a ← a·aGain + b·bGain */
function weigh(a: Floats, aGain: Floats, b: Floats, bGain: Floats): void {
  for (let bin = 0, end = a.length; bin < end; bin += LANES) {
    store4(a, bin, mulAdd(load4(a, bin), load4(aGain, bin), load4(b, bin), load4(bGain, bin)));
  }
}

/** One audio channel's way through the denoiser: its comb, its two spectra, and the overlap-add. */
export class Channel {
  /** The latest FFT's worth of input and of the comb's output. */
  readonly past: Floats;
  readonly combPast: Floats;
  readonly evidence: Evidence = new Evidence();

  private readonly comb: CombBank;
  private readonly combSpectrum: Spectrum;
  private readonly restSpectrum: Spectrum;
  /** The latest frame's output: two finished hops, and one that waits for the next frame. */
  private readonly overlap: Floats;
  private readonly frame: Floats;

  constructor(
    private readonly framing: Framing,
    teeth: CombTeeth,
  ) {
    const size = framing.fft.size;
    this.restSpectrum = new Spectrum(size);
    this.combSpectrum = new Spectrum(size);
    this.past = floats(size);
    this.combPast = floats(size);
    this.comb = new CombBank(teeth);
    this.overlap = floats(SYNTHESIS_HOPS * framing.hop);
    this.frame = floats(SYNTHESIS_HOPS * framing.hop);
  }

  /** Takes in hop number `phase` of a frame. */
  push(input: Floats, phase: i32): void {
    const hop = this.framing.hop;
    const kept = this.past.length - FRAME_HOPS * hop;
    if (phase == 0) {
      copy(this.past, 0, this.past, FRAME_HOPS * hop, kept);
      copy(this.combPast, 0, this.combPast, FRAME_HOPS * hop, kept);
    }
    copy(this.past, kept + phase * hop, input, 0, hop);
    this.comb.process(input, this.combPast, kept + phase * hop);
  }

  /** Takes the frame's spectra, and their evidence. */
  analyse(combSounds: bool, bands: Bands): void {
    const evidence = this.evidence;
    const framing = this.framing;
    const spectrum = this.restSpectrum;
    framing.fft.forward(this.past, framing.brief, spectrum);
    bands.gather(spectrum, evidence.latest);
    framing.fft.forward(this.past, framing.analysis, spectrum);
    bands.gather(spectrum, evidence.input);
    if (combSounds) {
      framing.fft.forward(this.combPast, framing.analysis, this.combSpectrum);
      bands.gather(this.combSpectrum, evidence.comb);
      spectrum.setDifference(spectrum, this.combSpectrum);
    } else {
      evidence.comb.fill(SILENT_DENSITY);
      clear(this.combSpectrum.re);
      clear(this.combSpectrum.im);
    }
    bands.gather(spectrum, evidence.rest);
  }

  /** Weighs the comb's output and the rest of the input bin by bin, and adds the frame to the output. */
  synthesise(combGain: Floats, restGain: Floats): void {
    weigh(this.restSpectrum.re, restGain, this.combSpectrum.re, combGain);
    weigh(this.restSpectrum.im, restGain, this.combSpectrum.im, combGain);
    const frame = this.frame;
    const overlap = this.overlap;
    const window = this.framing.synthesis;
    const hop = this.framing.hop;
    this.framing.fft.inverse(this.restSpectrum, frame);
    for (let i = 0; i < overlap.length; i += LANES) {
      const fresh = mul(load4(frame, i), load4(window, i));
      store4(overlap, i, i < hop ? add(fresh, load4(overlap, i + FRAME_HOPS * hop)) : fresh);
    }
  }

  /** Gives the hop of each output that lies two hops behind hop number `phase`. The comb's fades between two shares. */
  pull(phase: i32, clean: Floats, harmonics: Floats, fromShare: f32, toShare: f32): void {
    const hop = this.framing.hop;
    copy(clean, 0, this.overlap, ((phase + 1) % FRAME_HOPS) * hop, hop);
    const from = this.combPast.length - (2 * FRAME_HOPS - phase) * hop;
    const slope = splat((toShare - fromShare) / <f32>hop);
    for (let i = 0; i < hop; i += LANES) {
      const share = add(splat(fromShare), mul(slope, add(splat(<f32>i), f32x4(1, 2, 3, 4))));
      store4(harmonics, i, mul(share, load4(this.combPast, from + i)));
    }
  }

  reset(): void {
    clear(this.past);
    clear(this.combPast);
    clear(this.overlap);
    this.comb.reset();
  }

  copyFrom(other: Channel): void {
    copy(this.past, 0, other.past, 0, this.past.length);
    copy(this.combPast, 0, other.combPast, 0, this.past.length);
    copy(this.overlap, 0, other.overlap, 0, this.overlap.length);
    this.comb.copyFrom(other.comb);
  }
}
