import { RealFft } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Floats, dot, floats } from '../math/vector';

/** A spectrum is taken every second hop: 5.3 ms. */
export const FRAME_HOPS: i32 = 2;
/** The output of a frame covers its last three hops, the first and third of which are cross-faded: 8 ms. */
export const SYNTHESIS_HOPS: i32 = 3;
/** 21 ms, which parts the harmonics of most voices. */
const ANALYSIS_HOPS: i32 = 8;
const FALL_HOPS: f64 = 1.5;

/** A quarter of a sine wave, from 0 at `position` 0 to 1 from `position` 1 on. */
function ramp(position: f64): f64 {
  return Math.sin((TWO_PI / 4) * min(position, 1));
}

/**
 * The windows of a low-delay short-time Fourier transform. The analysis window rises slowly and falls
 * quickly, so it is long enough to resolve harmonics though only its end goes into the output.
 */
export class Framing {
  readonly fft: RealFft;
  /** Zero at its start, where the FFT is longer than the window. */
  readonly analysis: Floats;
  readonly analysisEnergy: f32;
  /** Makes the two windows' products add up to 1, and undoes the FFT's scale. */
  readonly synthesis: Floats;

  constructor(readonly hop: i32) {
    const length = ANALYSIS_HOPS * hop;
    const size = 1 << (32 - clz(length - 1));
    const analysis = floats(size);
    const synthesis = floats(SYNTHESIS_HOPS * hop);
    for (let age = 0; age < length; age++) {
      const hops = (age + 0.5) / hop;
      const weight = ramp(hops / FALL_HOPS) * ramp((ANALYSIS_HOPS - hops) / (ANALYSIS_HOPS - FALL_HOPS));
      analysis[size - 1 - age] = <f32>weight;
      if (age >= synthesis.length) continue;
      const fade = ramp(min(hops, SYNTHESIS_HOPS - hops));
      synthesis[synthesis.length - 1 - age] = <f32>((2 * fade * fade) / (weight * size));
    }
    this.fft = new RealFft(size);
    this.analysis = analysis;
    this.analysisEnergy = dot(analysis, analysis, size);
    this.synthesis = synthesis;
  }
}
