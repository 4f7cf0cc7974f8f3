// Measures of the overlap of two power spectra. The second is first multiplied by `scale`.
import { Floats, LANES, add, div, load4, mul, splat, sumLanes } from '../math/vector';
import { NO_DENSITY } from './psd-frame';

/** A bin of noise may dip by this factor in power and still count as present. */
const CHANCE_DIP: f32 = 10;

export function totalOf(spectrum: Floats): f32 {
  let sum = splat(NO_DENSITY);
  for (let bin = 0; bin < spectrum.length; bin += LANES) sum = add(sum, load4(spectrum, bin));
  return sumLanes(sum);
}

/** The fraction of the spectrum's power that lies under the other. */
export function fractionUnder(spectrum: Floats, other: Floats, scale: f32): f32 {
  let sum = splat(0);
  for (let bin = 0; bin < spectrum.length; bin += LANES) {
    sum = add(sum, f32x4.pmin(load4(spectrum, bin), mul(splat(scale), load4(other, bin))));
  }
  return sumLanes(sum) / totalOf(spectrum);
}

/** The fraction that is present in the other at the same level: neither missing nor masked by something louder. */
export function fractionAtLevel(spectrum: Floats, other: Floats, scale: f32): f32 {
  let sum = splat(0);
  for (let bin = 0; bin < spectrum.length; bin += LANES) {
    const power = load4(spectrum, bin);
    const otherPower = add(mul(splat(scale), load4(other, bin)), splat(NO_DENSITY));
    const unmasked = div(power, f32x4.pmax(power, otherPower));
    sum = add(sum, mul(unmasked, f32x4.pmin(power, mul(splat(CHANCE_DIP), otherPower))));
  }
  return sumLanes(sum) / totalOf(spectrum);
}
