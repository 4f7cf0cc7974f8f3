import { RealFft } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Floats, floats } from '../math/vector';

/** A spectrum is taken every second hop: 5.3 ms. */
export const FRAME_HOPS: i32 = 2;
/** The output of a frame covers its last three hops, the first and third of which are cross-faded: 8 ms. */
export const SYNTHESIS_HOPS: i32 = 3;
/** 21 ms, which parts the harmonics of most voices. */
const ANALYSIS_HOPS: i32 = 8;
/** 9 ms, which tells what the sound is doing right now. */
const BRIEF_HOPS: f64 = 3.5;

/** A quarter of a sine wave, from 0 at `position` 0 to 1 from `position` 1 on. */
function ramp(position: f64): f64 {
  return Math.sin((TWO_PI / 4) * min(position, 1));
}

/** A window of `hops` hops at the end of `size` samples, with an energy of 1. It falls over its last hop. */
function lopsidedWindow(size: i32, hop: i32, hops: f64): Floats {
  const window = floats(size);
  const scale = Math.sqrt(2 / (hops * hop));
  for (let i = 0; i < <i32>(hops * hop); i++) {
    const age = (i + 0.5) / hop;
    window[size - 1 - i] = <f32>(scale * ramp(age) * ramp((hops - age) / (hops - 1)));
  }
  return window;
}

/**
 * The windows of a low-delay short-time Fourier transform. The analysis window rises slowly and falls
 * quickly, so it is long enough to resolve harmonics though only its end goes into the output.
 */
export class Framing {
  readonly fft: RealFft;
  readonly analysis: Floats;
  readonly brief: Floats;
  /** Makes its products with the analysis window add up to 1, and undoes the FFT's scale. */
  readonly synthesis: Floats;

  constructor(readonly hop: i32) {
    const size = 1 << (32 - clz(ANALYSIS_HOPS * hop - 1));
    const analysis = lopsidedWindow(size, hop, ANALYSIS_HOPS);
    const length = SYNTHESIS_HOPS * hop;
    const synthesis = floats(length);
    for (let i = 0; i < length; i++) {
      const fade = ramp(min(i + 0.5, length - i - 0.5) / hop);
      synthesis[i] = <f32>((2 * fade * fade) / (<f64>analysis[size - length + i] * size));
    }
    this.fft = new RealFft(size);
    this.analysis = analysis;
    this.brief = lopsidedWindow(size, hop, BRIEF_HOPS);
    this.synthesis = synthesis;
  }
}
