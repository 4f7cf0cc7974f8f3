import { RealFft } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Floats, floats } from '../math/vector';

/** The lengths of a short-time Fourier transform, in hops of 2.7 ms. */
export class FrameShape {
  /** From one spectrum to the next. */
  step: i32;
  analysis: i32;
  /** The end of the analysis window that goes into the output. What it has over `step` is cross-faded. */
  synthesis: i32;
  /** The hops that a frame's work may take after its last, so that no hop has it all to do. */
  slack: i32;
}

/** A window of 21 ms, which resolves the harmonics of most voices, for a delay of 8 ms. */
export const LOW: FrameShape = { step: 2, analysis: 8, synthesis: 3, slack: 0 };
/** A window of 32 ms, which resolves the harmonics of every voice, for a delay of 32 ms. */
export const SPEECH_STUDIO: FrameShape = { step: 6, analysis: 12, synthesis: 12, slack: 0 };
/** A window of 85 ms, which resolves the notes of a chord, for a delay of 91 ms. */
export const MUSIC_STUDIO: FrameShape = { step: 16, analysis: 32, synthesis: 32, slack: 2 };

/** A quarter of a sine wave, from 0 at `position` 0 to 1 from `position` 1 on. */
function ramp(position: f64): f64 {
  return Math.sin((TWO_PI / 4) * min(position, 1));
}

export function fftSizeFor(samples: i32): i32 {
  return 1 << (32 - clz(samples - 1));
}

/** The spacing of the bins that the voice network is trained on. */
const SPEECH_BIN_HZ: f64 = 31.25;

/** The FFT size that holds `samples` and comes nearest to that spacing, of those whose largest factor is under 16. */
export function speechFftSize(sampleRate: f64, samples: i32): i32 {
  const unit = max(32, fftSizeFor(samples) / 16);
  return unit * max(<i32>nearest(sampleRate / SPEECH_BIN_HZ / unit), (samples + unit - 1) / unit);
}

/** A window of `hops` hops at the end of `size` samples, with an energy of 1. It falls over its last `fall` hops. */
function windowOf(size: i32, hop: i32, hops: f64, fall: f64): Floats {
  const window = floats(size);
  const scale = Math.sqrt(2 / (hops * hop));
  for (let i = 0; i < <i32>(hops * hop); i++) {
    const age = (i + 0.5) / hop;
    window[size - 1 - i] = <f32>(scale * ramp(min(age / fall, (hops - age) / (hops - fall))));
  }
  return window;
}

/**
 * The windows of a shape. For a low delay the analysis window rises slowly and falls quickly, so it is
 * long enough to resolve harmonics though only its end goes into the output.
 */
export class Framing {
  readonly fft: RealFft;
  readonly analysis: Floats;
  /** Makes its products with the analysis window add up to 1, and undoes the FFT's scale. */
  readonly synthesis: Floats;
  /** How far the output lags the input, in samples. */
  readonly delay: i32;

  constructor(
    readonly hop: i32,
    readonly shape: FrameShape,
    size: i32 = fftSizeFor(shape.analysis * hop),
  ) {
    const overlap = shape.synthesis - shape.step;
    const analysis = windowOf(size, hop, shape.analysis, overlap);
    const length = shape.synthesis * hop;
    const synthesis = floats(length);
    for (let i = 0; i < length; i++) {
      const fade = ramp(min(i + 0.5, length - i - 0.5) / (overlap * hop));
      synthesis[i] = <f32>((2 * fade * fade) / (<f64>analysis[size - length + i] * size));
    }
    this.fft = new RealFft(size);
    this.analysis = analysis;
    this.synthesis = synthesis;
    this.delay = (shape.synthesis - 1 + shape.slack) * hop;
  }
}
