import { Floats, LANES, dot, floats, load4, splat, store4 } from '../math/vector';
import { BANDS, SILENT_DENSITY } from './bands';
import { Evidence, Gains } from './evidence';
import { NoiseTracker } from './noise-tracker';

/** A band that is let through with more than this gain holds a voice. */
const VOICE_GAIN: f32 = 0.5;

/** The estimate of the steady noise, which `noiseLevel` reports, `freeze` holds and the Wiener rule removes. */
export class SteadyNoise {
  /** Each band's power density, per Hz. */
  readonly density: Floats = floats(BANDS).fill(SILENT_DENSITY);
  readonly tracker: NoiseTracker;
  private readonly ceiling: Floats = floats(BANDS);

  constructor(
    frameSeconds: f64,
    private readonly widths: Floats,
  ) {
    this.tracker = new NoiseTracker(frameSeconds);
  }

  /** The mean square. */
  get power(): f32 {
    return dot(this.density, this.widths, BANDS);
  }

  /** Learns from a frame, but no more in any band than `ceiling`. */
  learnBelow(evidence: Evidence, ceiling: Floats): void {
    this.tracker.learn(evidence.input, ceiling, this.density);
  }

  /** Learns from a frame, but does not rise in the bands where a voice is kept, however long it holds its note. */
  learnAround(evidence: Evidence, voice: Gains): void {
    for (let band = 0; band < BANDS; band += LANES) {
      const isVoice = f32x4.gt(f32x4.pmax(load4(voice.comb, band), load4(voice.rest, band)), splat(VOICE_GAIN));
      store4(this.ceiling, band, v128.bitselect(load4(this.density, band), splat(f32.MAX_VALUE), isVoice));
    }
    this.learnBelow(evidence, this.ceiling);
  }
}
