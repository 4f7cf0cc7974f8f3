import { clamp } from '../../math/scalar';
import { Floats, LANES, add, floats, load4, roundUpToLanes, splat, sumLanes } from '../../math/vector';
import { Spectrum } from './spectrum';

/** Bands are this wide at the bottom, and widen to this share of their frequency. */
const NARROWEST_BAND_HZ: f32 = 45;
const BAND_SHARE: f32 = 0.2;
const MAX_BANDS: i32 = 32;
/** The floor is a density in power a hertz. This one is about −170 dBFS over the band. */
const LOWEST_DENSITY: f32 = 1e-21;
/** For noise, the mean power is this times the geometric mean of the bins. */
const GEOMETRIC_TO_MEAN: f32 = 1.78;
const FOLLOW_SECONDS: f32 = 0.12;
/** A band that is 4.5 dB over its floor holds a sound, and the floor only creeps up under it. In log₂ of power. */
const SOUND_GAP: f32 = 1.5;
const CREEP_PER_SECOND: f32 = 1.5;
const CREEP_UNDER_NOTE_PER_SECOND: f32 = 0.5;
/** A sound with no pitch that lasts this long is a new noise. */
const NEW_NOISE_SECONDS: f32 = 0.7;
/** Bands with fewer bins are too unsteady to vouch for the white part of the noise. */
const WHITE_BINS: i32 = 32;
const TABLE_STEP_HZ: f32 = 16;

/**
 * The noise density under the partials, in bands. It is a geometric mean across frequency, which
 * hardly sees narrow peaks, so a note is never learned as noise however long it is held.
 */
export class NoiseFloor {
  private readonly edges: StaticArray<i32> = new StaticArray<i32>(MAX_BANDS + 1);
  private readonly logDensity: Floats = floats(MAX_BANDS);
  private readonly density: Floats = floats(MAX_BANDS);
  /** The band that each `TABLE_STEP_HZ` lies in. */
  private readonly bandAt: StaticArray<u8>;
  /** How long each band has held an unpitched sound. At the start, whatever is there is noise. */
  private readonly raised: Floats = floats(MAX_BANDS);
  private bands: i32 = 0;

  constructor(private readonly spectrum: Spectrum) {
    const binHz = spectrum.binHz;
    this.bandAt = new StaticArray<u8>(<i32>((<f32>(spectrum.bins + 2 * LANES) * binHz) / TABLE_STEP_HZ) + 8);
    let edge = 2;
    for (; edge + LANES <= spectrum.bins; this.bands++) {
      this.edges[this.bands] = edge;
      for (let i = this.bands ? <i32>((<f32>edge * binHz) / TABLE_STEP_HZ) : 0; i < this.bandAt.length; i++) {
        this.bandAt[i] = <u8>this.bands;
      }
      edge += roundUpToLanes(<i32>max(NARROWEST_BAND_HZ / binHz, BAND_SHARE * <f32>edge));
      if (edge + 8 * LANES > spectrum.bins) edge += (spectrum.bins - edge) & ~(LANES - 1);
      this.raised[this.bands] = 1.5 * NEW_NOISE_SECONDS;
      this.density[this.bands] = LOWEST_DENSITY;
      this.logDensity[this.bands] = Mathf.log2(LOWEST_DENSITY);
    }
    this.edges[this.bands] = edge;
  }

  at(hz: f32): f32 {
    return this.density[this.bandAt[<i32>(hz * (1 / TABLE_STEP_HZ))]];
  }

  /** Takes in the spectrum that has just been analysed, `seconds` after the last. */
  update(seconds: f32, underNote: bool): void {
    const offset: f32 = Mathf.log2(GEOMETRIC_TO_MEAN / this.spectrum.noiseHz);
    const lowest = Mathf.log2(LOWEST_DENSITY);
    const follow = seconds / (seconds + FOLLOW_SECONDS);
    let white = <f32>Infinity;
    for (let band = 0; band < this.bands; band++) {
      const seen = max(lowest, this.meanLog2(this.edges[band], this.edges[band + 1]) + offset);
      if (this.edges[band + 1] - this.edges[band] >= WHITE_BINS) white = min(white, seen);
      const gap = seen - this.logDensity[band];
      let change = follow * gap;
      if (gap < SOUND_GAP) this.raised[band] = max<f32>(0, this.raised[band] - 2 * seconds);
      else if (!underNote && this.raised[band] >= NEW_NOISE_SECONDS) change = gap - 0.9 * SOUND_GAP;
      else change = (underNote ? CREEP_UNDER_NOTE_PER_SECOND : CREEP_PER_SECOND) * seconds;
      if (gap >= SOUND_GAP)
        this.raised[band] = clamp<f32>(
          this.raised[band] + (underNote ? -seconds : seconds),
          0,
          1.5 * NEW_NOISE_SECONDS,
        );
      this.logDensity[band] += change;
    }
    // No band is quieter than the quietest, so white noise is known as soon as it starts.
    for (let band = 0; band < this.bands; band++) {
      this.density[band] = Mathf.exp(max(this.logDensity[band], white) * Mathf.LN2);
    }
  }

  /** A float's bits, read as an integer, are its base-2 logarithm to within 0.04. */
  private meanLog2(from: i32, to: i32): f32 {
    let sum = splat(0);
    for (let i = from; i < to; i += LANES) sum = add(sum, f32x4.convert_i32x4_s(load4(this.spectrum.power, i)));
    return sumLanes(sum) / <f32>(to - from) / <f32>(1 << 23) - 126.943;
  }
}
