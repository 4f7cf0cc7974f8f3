// Spectral lines as measurements for the tracker: each has a variance, and a clutter density for not being a partial.

import { im, norm } from '../../math/complex';
import { clamp } from '../../math/scalar';
import { normalDensity, square, studentDensity } from './densities';
import { HannSpectrum } from './hann-spectrum';
import { DETECTION_RATIO, Pole, PoleSearch } from './pole-search';
import { CENTS_PER_NEPER, toCents, toDb, toRatio } from './units';

/** A line's frequency is known to this many bins over the root of its SNR, and to this fraction of its own width. */
const NOISE_ERROR_BINS: f64 = 0.8;
const WIDTH_ERROR_FRACTION: f64 = 0.1;
/** Lines of the room and of the instrument's body: one in so many Hz, mostly within so many dB of the threshold. */
const CLUTTER_SPACING_HZ: f64 = 120;
const CLUTTER_DB: f64 = 8;
/** The density, per dB, of those that are far stronger. */
const LOUD_CLUTTER_PER_DB: f64 = 2e-4;
/** A partial's glide and its second polarisation leave weaker lines beside it: their number, distance and level. */
const SATELLITES: f64 = 0.5;
const SATELLITE_BINS: f64 = 1.5;
const SATELLITE_CENTS: f64 = 1.5;
const SATELLITE_DB: f64 = -15;
const SATELLITE_SPREAD_DB: f64 = 9;
const SATELLITE_NEIGHBOURS: i32 = 3;
/** The energy of a line over the power of its highest bin. */
const LINE_BINS: f64 = 1.8;

export class Line {
  /** The density of lines like this that are no partial, per cent and dB. */
  clutter: f64 = 0;

  constructor(
    readonly cents: f64,
    readonly db: f64,
    /** Of `cents`. */
    readonly variance: f64,
    /** The spectrum's resolution here. */
    readonly binCents: f64,
    readonly pole: Pole,
  ) {}
}

export class Lines {
  /** Lowest first. */
  readonly all: Line[] = [];
  loudestDb: f64 = -Infinity;

  constructor(
    private readonly spectrum: HannSpectrum,
    search: PoleSearch,
  ) {
    for (let i = 0; i < search.poles.length; i++) {
      const pole = search.poles[i];
      const bin = <i32>nearest(pole.bin);
      const misfit = (norm(search.residual[bin - 1]) + norm(search.residual[bin]) + norm(search.residual[bin + 1])) / 3;
      const width = abs(im(pole.position));
      const noisy = (square(NOISE_ERROR_BINS * (1 + width)) * (spectrum.noise[bin] + misfit)) / pole.energy;
      const binCents = CENTS_PER_NEPER / pole.bin;
      const variance = (noisy + square(WIDTH_ERROR_FRACTION * width)) * square(binCents);
      const line = new Line(toCents(pole.bin * spectrum.binHz), toDb(pole.energy), variance, binCents, pole);
      const excessDb = max(0, line.db - toDb(DETECTION_RATIO * LINE_BINS * spectrum.noise[bin]));
      const perDb = Math.exp(-excessDb / CLUTTER_DB) / CLUTTER_DB + LOUD_CLUTTER_PER_DB;
      line.clutter = (perDb * spectrum.binHz) / (binCents * CLUTTER_SPACING_HZ);
      this.all.push(line);
      this.loudestDb = max(this.loudestDb, line.db);
    }
    for (let i = 0; i < this.all.length; i++) this.all[i].clutter += this.satelliteDensity(i);
  }

  /** The highest pitch that the spectrum holds. */
  get ceilingCents(): f64 {
    return toCents(this.spectrum.binHz * (this.spectrum.power.length - 1));
  }

  /** The index of the first line at or above a pitch. */
  indexFrom(cents: f64): i32 {
    let low = 0;
    for (let high = this.all.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.all[middle].cents < cents) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The level under which a partial at this pitch would be masked by noise or by another line. */
  maskDb(cents: f64): f64 {
    const spectrum = this.spectrum;
    const bin = <i32>clamp(nearest(toRatio(cents) / spectrum.binHz), 0, spectrum.power.length - 1);
    return toDb(LINE_BINS * max(spectrum.power[bin], DETECTION_RATIO * spectrum.noise[bin]));
  }

  private satelliteDensity(index: i32): f64 {
    const line = this.all[index];
    const spread = square(SATELLITE_BINS * line.binCents) + square(SATELLITE_CENTS);
    let density: f64 = 0;
    for (
      let i = max(0, index - SATELLITE_NEIGHBOURS);
      i <= min(this.all.length - 1, index + SATELLITE_NEIGHBOURS);
      i++
    ) {
      const parent = this.all[i];
      if (parent.db <= line.db) continue;
      const byLevel = normalDensity(line.db - parent.db - SATELLITE_DB, square(SATELLITE_SPREAD_DB));
      density += SATELLITES * byLevel * studentDensity(line.cents - parent.cents, spread);
    }
    return density;
  }
}
