import { clamp } from '../../math/scalar';
import { Floats, LANES, floats, roundUpToLanes } from '../../math/vector';
import { LOWEST_LOG_DENSITY, Spectrum } from './spectrum';

/** Bands are this wide at the bottom, and widen to this share of their frequency. */
const NARROWEST_BAND_HZ: f32 = 45;
const BAND_SHARE: f32 = 0.2;
const MAX_BANDS: i32 = 32;
/** The first bins hold what is left of DC. */
const FIRST_BIN: i32 = 2;
const TABLE_STEP_HZ: f32 = 16;
const FOLLOW_SECONDS: f32 = 0.12;
/** A band that is 4.5 dB over its floor holds a sound, and the floor only creeps up under it. In log₂ of power. */
const SOUND_GAP: f32 = 1.5;
const CREEP_PER_SECOND: f32 = 1.5;
const CREEP_UNDER_NOTE_PER_SECOND: f32 = 0.5;
/** A sound with no pitch that lasts this long is a new noise. The count stops a little later. */
const NEW_NOISE_SECONDS: f32 = 0.7;
const LONGEST_COUNT_SECONDS: f32 = 1.05;
/** The floor then jumps to this far under it. */
const NEW_NOISE_MARGIN: f32 = 0.2;

/**
 * The noise density under the partials, in bands, as power a hertz. It follows the valleys
 * between the peaks, so a note is not learned as noise however long it is held.
 */
export class NoiseFloor {
  private readonly edges: StaticArray<i32> = new StaticArray<i32>(MAX_BANDS + 1);
  private readonly logDensity: Floats = floats(MAX_BANDS);
  private readonly density: Floats = floats(MAX_BANDS);
  /** How long each band has held an unpitched sound. At the start, whatever is there is noise. */
  private readonly raised: Floats = floats(MAX_BANDS);
  /** The band that each `TABLE_STEP_HZ` lies in. */
  private readonly bandAt: StaticArray<u8>;
  private bands: i32 = 0;

  constructor(private readonly spectrum: Spectrum) {
    const binHz = spectrum.binHz;
    const bins = spectrum.bins;
    this.bandAt = new StaticArray<u8>(<i32>((<f32>bins * binHz) / TABLE_STEP_HZ) + 1);
    let edge = FIRST_BIN;
    for (let band = 0; edge + LANES <= bins; this.bands = ++band) {
      this.edges[band] = edge;
      this.bandAt.fill(<u8>band, band > 0 ? <i32>((<f32>edge * binHz) / TABLE_STEP_HZ) : 0);
      this.raised[band] = LONGEST_COUNT_SECONDS;
      this.logDensity[band] = LOWEST_LOG_DENSITY;
      const width = roundUpToLanes(<i32>max(NARROWEST_BAND_HZ / binHz, BAND_SHARE * <f32>edge));
      // The last band takes in what is too little for another.
      edge += 3 * width > 2 * (bins - edge) ? (bins - edge) & ~(LANES - 1) : width;
    }
    this.edges[this.bands] = edge;
  }

  at(hz: f32): f32 {
    return this.density[this.bandAt[clamp<i32>(<i32>(hz * (1 / TABLE_STEP_HZ)), 0, this.bandAt.length - 1)]];
  }

  /** Takes in the spectrum that has just been analysed, `seconds` after the last. */
  update(seconds: f32, underNote: bool): void {
    const spectrum = this.spectrum;
    for (let band = 0; band < this.bands; band++) {
      const gap = spectrum.valleyLogDensity(this.edges[band], this.edges[band + 1]) - this.logDensity[band];
      let raised = this.raised[band];
      if (gap < SOUND_GAP) {
        this.logDensity[band] += (gap * seconds) / (seconds + FOLLOW_SECONDS);
        raised -= 2 * seconds;
      } else if (underNote) {
        this.logDensity[band] += CREEP_UNDER_NOTE_PER_SECOND * seconds;
        raised -= seconds;
      } else {
        this.logDensity[band] += raised >= NEW_NOISE_SECONDS ? gap - NEW_NOISE_MARGIN : CREEP_PER_SECOND * seconds;
        raised += seconds;
      }
      this.raised[band] = clamp<f32>(raised, 0, LONGEST_COUNT_SECONDS);
      this.density[band] = max(spectrum.whiteDensity, Mathf.exp(this.logDensity[band] * Mathf.LN2));
    }
  }
}
