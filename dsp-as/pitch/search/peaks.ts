import { NEGLIGIBLE } from '../../math/scalar';
import { Floats, LANES, add, floats, load4, maxLanes, splat, sub, sumLanes } from '../../math/vector';
import { NoiseFloor } from './noise-floor';
import { Spectrum } from './spectrum';

export const MAX_PEAKS: i32 = 48;
/** A peak must be this many times the noise's mean. Noise gets there in one bin out of fifty. */
const LEAST_SNR: f32 = 4;
/** A peak has half its weight at this many times the noise's mean. */
const HALF_WEIGHT_SNR: f32 = 9;
/** Peaks 42 dB below the strongest are sympathetic strings and room, not the note. */
const CLUTTER: f32 = 6e-5;
/** A Hann window's first side lobe lies 2.4 reciprocal lengths out and 31 dB down; the next fall as the sixth power. */
const SIDE_LOBE_OFFSET: f32 = 2.4;
const SIDE_LOBE_POWER: f32 = 3e-3;
/** Below this many cycles in the window, a peak runs into its own image. */
const LEAST_CYCLES: f32 = 1.7;

/** The peaks of one spectrum that stand out of the noise, lowest first. */
export class Peaks {
  count: i32 = 0;
  readonly hz: Floats = floats(MAX_PEAKS);
  /** Power over the noise's. */
  readonly snr: Floats = floats(MAX_PEAKS);
  /** How much each peak matters: its amplitude over the strongest, less what noise could account for. */
  readonly weight: Floats = floats(MAX_PEAKS);
  /** The greatest weight from each peak upwards. */
  readonly hull: Floats = floats(MAX_PEAKS);
  /** The hull times the distance from the peak below. */
  readonly area: Floats = floats(MAX_PEAKS);
  readonly power: Floats = floats(MAX_PEAKS);
  strongestPower: f32 = 0;
  /** The strongest peak's share of all that stands above the noise. Near 1 for a pure tone, low for a smear. */
  purity: f32 = 0;
  /** The reciprocal of the window's length. */
  resolutionHz: f32 = 0;

  constructor(private readonly floor: NoiseFloor) {}

  find(spectrum: Spectrum): void {
    const power = spectrum.power;
    const first = <i32>ceil(LEAST_CYCLES / (spectrum.seconds * spectrum.binHz));
    let strongest = splat(NEGLIGIBLE);
    for (let i = first; i < spectrum.bins; i += LANES) strongest = f32x4.pmax(strongest, load4(power, i));
    const top = maxLanes(strongest);
    this.strongestPower = top;
    const clutter = CLUTTER * top;
    this.resolutionHz = 1 / spectrum.seconds;
    this.count = 0;
    let excess = splat(0);
    for (let i = first; i < spectrum.bins && this.count < MAX_PEAKS; i += LANES) {
      // Rumble rises steeply towards 0 Hz, and a window smears it upwards.
      const hz = <f32>(i + 1) * spectrum.binHz;
      const noise =
        max(spectrum.whiteDensity, max(this.floor.at(hz), this.floor.at(hz - this.resolutionHz))) * spectrum.noiseHz;
      const here = load4(power, i);
      excess = add(excess, f32x4.pmax(splat(0), sub(here, splat(LEAST_SNR * noise))));
      const crest = v128.and(f32x4.gt(here, load4(power, i - 1)), f32x4.ge(here, load4(power, i + 1)));
      let lanes = i32x4.bitmask(v128.and(crest, f32x4.gt(here, splat(LEAST_SNR * noise + clutter))));
      for (; lanes && this.count < MAX_PEAKS; lanes &= lanes - 1) this.add(spectrum, i + ctz(lanes), noise);
    }

    this.purity = (top * spectrum.noiseHz) / (spectrum.binHz * sumLanes(excess) + NEGLIGIBLE);
    for (let i = this.count; i & (LANES - 1); i++) this.weight[i] = this.area[i] = 0;
    let hull: f32 = 0;
    for (let i = this.count - 1; i >= 0; i--) {
      const snr = this.snr[i];
      const trust = (snr * snr * snr) / (snr * snr * snr + HALF_WEIGHT_SNR * HALF_WEIGHT_SNR * HALF_WEIGHT_SNR);
      const weight = trust * (Mathf.sqrt(this.power[i] / top) - Mathf.sqrt(CLUTTER));
      this.weight[i] = weight;
      this.hull[i] = hull = max(hull, weight);
      this.area[i] = hull * (this.hz[i] - (i > 0 ? this.hz[i - 1] : 0));
    }
  }

  /** Places a peak by a parabola through three bins. On the eighth root of power, a Hann lobe is close to one. */
  private add(spectrum: Spectrum, bin: i32, noise: f32): void {
    const below = Mathf.sqrt(Mathf.sqrt(Mathf.sqrt(spectrum.power[bin - 1])));
    const here = Mathf.sqrt(Mathf.sqrt(Mathf.sqrt(spectrum.power[bin])));
    const above = Mathf.sqrt(Mathf.sqrt(Mathf.sqrt(spectrum.power[bin + 1])));
    const offset: f32 = (0.5 * (above - below)) / (2 * here - above - below + NEGLIGIBLE);
    let power = here + 0.25 * (above - below) * offset;
    power *= power;
    power *= power;
    power *= power;
    const hz = (<f32>bin + offset) * spectrum.binHz;

    let at = this.count;
    while (at > 0 && this.power[at - 1] < power * this.sideLobe(hz - this.hz[at - 1])) at--;
    this.count = at;
    for (let i = max(0, at - 2); i < at; i++) if (power < this.power[i] * this.sideLobe(hz - this.hz[i])) return;
    this.hz[at] = hz;
    this.power[at] = power;
    this.snr[at] = min<f32>(power / noise, 1e9);
    this.count++;
  }

  private sideLobe(distanceHz: f32): f32 {
    const near = min<f32>(1, (SIDE_LOBE_OFFSET * this.resolutionHz) / distanceHz);
    const square = near * near;
    return SIDE_LOBE_POWER * square * square * square;
  }
}
