// The one question that the denoiser asks: how much of each band is wanted signal?
import { clamp } from '../math/scalar';
import { Floats, LANES, add, floats, load4, mul, splat, store4 } from '../math/vector';
import { BANDS, SILENT_DENSITY } from './bands';

/** Signal is as likely as not when this share of the sound's power is kept. */
const EVEN_ODDS_SHARE: f32 = 0.2;

function average(mean: Floats, a: Floats, b: Floats): void {
  for (let band = 0; band < BANDS; band += LANES) {
    store4(mean, band, mul(splat(0.5), add(load4(a, band), load4(b, band))));
  }
}

/** What is known of one frame: power densities, per Hz. */
export class Evidence {
  readonly input: Floats = floats(BANDS).fill(SILENT_DENSITY);
  /** The input over its last few milliseconds only. */
  readonly latest: Floats = floats(BANDS);
  /** The comb's output. */
  readonly comb: Floats = floats(BANDS);
  /** The input less the comb's output. */
  readonly rest: Floats = floats(BANDS).fill(SILENT_DENSITY);

  /** Becomes the mean of two channels' evidence. */
  setMean(a: Evidence, b: Evidence): void {
    average(this.input, a.input, b.input);
    average(this.comb, a.comb, b.comb);
    average(this.rest, a.rest, b.rest);
  }
}

/** The answer, from 0 to 1 for each band. Where both gains are 1 the input passes unchanged. */
export class Gains {
  readonly comb: Floats = floats(BANDS);
  readonly rest: Floats = floats(BANDS);
}

/** The share of a frame's power that the gains keep. */
export function keptShare(evidence: Evidence, gains: Gains, widths: Floats): f32 {
  let kept: f32 = 0;
  let all: f32 = 0;
  for (let band = 0; band < BANDS; band++) {
    const comb = evidence.comb[band] - SILENT_DENSITY;
    const rest = evidence.rest[band] - SILENT_DENSITY;
    kept += widths[band] * (gains.comb[band] * comb + gains.rest[band] * rest);
    all += widths[band] * (comb + rest + SILENT_DENSITY);
  }
  return kept / all;
}

/** How likely it is that a frame holds wanted sound, going by that share. */
export function wantedProbability(kept: f32): f32 {
  const share = clamp<f32>(kept, 0.001, 0.999);
  const odds = (share * (1 - EVEN_ODDS_SHARE)) / ((1 - share) * EVEN_ODDS_SHARE);
  return (odds * odds) / (1 + odds * odds);
}

/** Raises each of `gains` to at least its counterpart in `least`. */
export function raise(gains: Floats, least: Floats): void {
  for (let band = 0; band < BANDS; band += LANES) {
    store4(gains, band, f32x4.pmax(load4(gains, band), load4(least, band)));
  }
}
