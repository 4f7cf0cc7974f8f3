// The one question that the denoiser asks: how much of each band is wanted signal?
import { Floats, LANES, floats, load4, mul, splat, store4 } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { BANDS, SILENT_DENSITY } from './bands';

/** What is known of one frame. The arrays are power densities, per Hz, averaged over the channels. */
export class Evidence {
  readonly input: Floats = floats(BANDS);
  /** The input over its last few milliseconds only. */
  readonly latest: Floats = floats(BANDS);
  /** The comb's output. */
  readonly comb: Floats = floats(BANDS);
  /** The input less the comb's output. */
  readonly rest: Floats = floats(BANDS);
  /** The steady noise. */
  readonly noise: Floats = floats(BANDS).fill(SILENT_DENSITY);
  /** About how much of the noise the comb lets through. */
  combNoiseShare: f32 = 1;
  /** The pitch that the comb follows in Hz, or 0, with the tracker's confidence and how long it has lasted. */
  pitchHz: f32 = 0;
  confidence: f32 = 0;
  pitchSeconds: f32 = 0;

  /** Makes ready for the channels to add their powers. */
  begin(pitch: Pitch, combNoiseShare: f32): void {
    this.combNoiseShare = combNoiseShare;
    this.input.fill(SILENT_DENSITY);
    this.latest.fill(SILENT_DENSITY);
    this.comb.fill(SILENT_DENSITY);
    this.rest.fill(SILENT_DENSITY);
    this.pitchHz = <f32>pitch.instantFrequency;
    this.confidence = pitch.confidence;
    this.pitchSeconds = pitch.ageSeconds;
  }
}

/** The answer, from 0 to 1 for each band. Where both gains are 1 the input passes unchanged. */
export class Gains {
  readonly comb: Floats = floats(BANDS);
  readonly rest: Floats = floats(BANDS);
}

/** Raises each of `gains` to at least `share` of its counterpart in `least`. */
export function raise(gains: Floats, least: Floats, share: f32): void {
  for (let band = 0; band < BANDS; band += LANES) {
    store4(gains, band, f32x4.pmax(load4(gains, band), mul(splat(share), load4(least, band))));
  }
}

export interface GainRule {
  estimate(evidence: Evidence, gains: Gains): void;
  reset(): void;
}
