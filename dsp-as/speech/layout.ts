// The bands that the voice network works in, and the shape of its inputs. training/voice/engine.py has the same numbers.
import { Floats, floats } from '../math/vector';

/** The bands are taken in groups, and all groups run the same layers on their own rows. */
export const GROUPS: i32 = 12;
/** Of the 32 ms frames, and of the 21 ms frames that the `low` latency uses. */
export const LONG_BANDS: i32 = 8 * GROUPS;
export const SHORT_BANDS: i32 = 4 * GROUPS;
/** A group also gets this many bands more on each side. Past the spectrum's ends there are zeros. */
export const MARGIN: i32 = 2;

/** Up to this band, at 1750 Hz, each bin of a long frame is a band. */
const KNEE_BAND: i32 = 56;
/** Above it the spacing starts at this many bins and grows as this power of frequency, up to a last band near 15 kHz. */
const KNEE_BINS: f64 = 1.6;
const WIDENING: f64 = 1.75;

/** The centres in Hz, and one more for the last band's upper edge. The short frames have every second one. */
export function speechBandCentres(binHz: f64, bands: i32): Floats {
  const centres = floats(bands + 1);
  const step = LONG_BANDS / bands;
  for (let band = 1, bins = 0.0; band <= LONG_BANDS; band++) {
    bins += band <= KNEE_BAND ? 1 : KNEE_BINS * Math.exp(WIDENING * Math.log(bins / KNEE_BAND));
    if (band % step == 0) centres[band / step] = <f32>(bins * binHz);
  }
  return centres;
}
