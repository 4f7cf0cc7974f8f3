// Measures of the overlap of two power spectra. The second is first multiplied by `scale`.
import { Floats, LANES, add, div, load4, mul, splat, sumLanes } from '../math/vector';
import { NO_DENSITY } from './psd-frame';

/** A bin of noise may dip this far, as a factor on its power, and still be there. */
const CHANCE_DIP: f32 = 10;

export function totalOf(spectrum: Floats): f32 {
  let sum = splat(NO_DENSITY);
  for (let bin = 0; bin < spectrum.length; bin += LANES) sum = add(sum, load4(spectrum, bin));
  return sumLanes(sum);
}

/** The share of the spectrum's power that lies under the other. */
export function shareUnder(spectrum: Floats, other: Floats, scale: f32): f32 {
  let sum = splat(0);
  for (let bin = 0; bin < spectrum.length; bin += LANES) {
    sum = add(sum, f32x4.pmin(load4(spectrum, bin), mul(splat(scale), load4(other, bin))));
  }
  return sumLanes(sum) / totalOf(spectrum);
}

/** The share that the other shows at the same level: not absent, and not covered by something louder. */
export function shareAtLevel(spectrum: Floats, other: Floats, scale: f32): f32 {
  let sum = splat(0);
  for (let bin = 0; bin < spectrum.length; bin += LANES) {
    const power = load4(spectrum, bin);
    const heard = add(mul(splat(scale), load4(other, bin)), splat(NO_DENSITY));
    const uncovered = div(power, f32x4.pmax(power, heard));
    sum = add(sum, mul(uncovered, f32x4.pmin(power, mul(splat(CHANCE_DIP), heard))));
  }
  return sumLanes(sum) / totalOf(spectrum);
}
