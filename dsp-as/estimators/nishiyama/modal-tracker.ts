// Tracks spectral lines with the modal filter, a segment at a time, in both directions from where they were found.
// A period here is that of the beat between the closest lines, which for harmonics is the fundamental's.

import { Doubles, complex, norm } from '../../math/complex';
import { TWO_PI, clamp, wrapPhase } from '../../math/scalar';
import { Track } from '../shared/estimator';
import { Sound } from '../shared/sound';
import { SearchWindow } from '../shared/periodogram';
import { ModalFilter } from './modal-filter';
import { ModalTuning } from './modal-tuning';

/** In samples. */
const MIN_PERIOD: f64 = 8;
/** The period follows the pitch by up to this ratio. */
const PERIOD_RANGE: f64 = 4;
const SEGMENT_PERIODS: f64 = 128;
const MIN_SEGMENT: f64 = 4096;
const MAX_SEGMENT: f64 = 65536;
/** A tone is lost when the fraction of the power that it explains has fallen by this factor. */
const LOST: f64 = 0.5;
/** Harmonics that hold under this fraction of its power are empty. */
const EMPTY_FRACTION: f64 = 0.03;

/** Amplitudes are first fitted over this many periods, or more until the tone has this many times the noise's energy. */
const SETTLING_PERIODS: f64 = 1.5;
const SETTLING_SNR: f64 = 15;
/** The prior variance of each amplitude, relative to the noise's. */
const DIFFUSE: f64 = 1e3;
/** The errors expected after that fit: of a frequency in bins of its window, and of an amplitude relative to itself. */
const START_BINS: f64 = 0.1;
const START_RELATIVE_ERROR: f64 = 0.1;
/** Keeps the covariance well conditioned on a signal with no noise. */
const MIN_NOISE: f64 = 1e-9;
/** The prior power of harmonic m is this fraction of the total over m², added to its initial estimate. */
const PRIOR_FRACTION: f64 = 0.25;

export class ModalTracker {
  /** The filter at the end of the last segment that had a tone. */
  readonly final: ModalFilter;
  private readonly filter: ModalFilter;
  private readonly tuning: ModalTuning;
  private firstPeriod: f64 = 0;
  private segment: f64 = 0;

  /** One frequency, in cycles per sample, is the fundamental of all the lines; otherwise each has its own. */
  constructor(
    private readonly sound: Sound,
    private readonly track: Track,
    frequencies: Doubles,
    lines: i32,
  ) {
    const filter = new ModalFilter(lines, frequencies.length, sound.real);
    for (let k = 0; k < frequencies.length; k++)
      filter.state[filter.oscillatorOf(k)] = complex(0, TWO_PI * frequencies[k]);
    this.filter = filter;
    this.final = filter.clone();
    this.tuning = new ModalTuning(sound, filter);
  }

  /**
   * Writes the track from sample `first` up to `last`, and returns where it stopped: there or, if it `mayStop`, before the
   * first segment in which the tone is lost.
   */
  run(found: SearchWindow, first: i32, last: i32, mayStop: bool): i32 {
    const tuning = this.tuning;
    this.firstPeriod = clamp<f64>(this.beatPeriod(), MIN_PERIOD, 0.5 * found.window);
    this.segment = clamp<f64>(SEGMENT_PERIODS * this.firstPeriod, MIN_SEGMENT, MAX_SEGMENT);
    // A quiet opening shorter than one period is not a lead-in.
    const onset = (found.from - first) * this.filter.lowestOmega() < TWO_PI ? first : found.from;
    const anchor = this.initialise(found);
    this.tune(onset, last, anchor);
    tuning.pass.run(this.filter, anchor, onset);
    const opening = this.filter.clone();

    const minExplained = mayStop ? LOST * max(tuning.explained, found.explained) : -Infinity;
    let end = onset;
    do {
      const start = end;
      end = this.write();
      if (mayStop && this.isSubharmonic()) {
        if (start > onset) end = start;
        break;
      }
      if (tuning.hasTone) this.final.copy(this.filter);
      if (end < last) this.tune(end, last, end);
    } while (end < last && tuning.explained >= minExplained);

    this.filter.copy(opening);
    for (let start = onset; start > first; start = this.write()) {
      this.tune(start, first, start);
      if (!tuning.hasTone) break;
    }
    return end;
  }

  /** Fits the amplitudes to a few periods inside the window, with the frequencies held. Returns their middle. */
  private initialise(found: SearchWindow): i32 {
    const filter = this.filter;
    const covariance = filter.covariance;
    const tuning = this.tuning;
    const window = found.window;
    const span = <i32>min<f64>(max(SETTLING_PERIODS * this.firstPeriod, SETTLING_SNR / found.explained), window);
    const middle = found.from + (max(min(window, <i32>this.segment), span) >> 1);
    filter.time = middle - (span >> 1);
    for (let i = 0; i < filter.lines; i++) covariance.addVariances(i, DIFFUSE, DIFFUSE);
    tuning.setSegment(<i32>filter.time, <i32>filter.time + span, this.firstPeriod);
    tuning.pass.run(filter, tuning.from, tuning.to);
    filter.predict(middle, tuning.processNoise);

    const noise = max((tuning.pass.nis * this.sound.sides) / (2 * tuning.pass.measurements), MIN_NOISE);
    for (let i = 0; i < filter.lines; i++) {
      const power = norm(filter.state[i]);
      const variance = (START_RELATIVE_ERROR ** 2 * power) / noise;
      const prior = (PRIOR_FRACTION * this.sound.sides) / (filter.oscillators * filter.multiple(i) ** 2);
      tuning.relativePowers[i] = (0.5 * power) / tuning.power + prior;
      covariance.addVariances(i, variance, variance);
    }
    for (let k = 0; k < filter.oscillators; k++) {
      covariance.addVariances(filter.oscillatorOf(k), 0, ((TWO_PI * START_BINS) / window) ** 2 / noise);
    }
    return middle;
  }

  /** Tunes the filter to the first of equal segments between two boundaries. */
  private tune(from: i32, to: i32, anchor: i32): void {
    const count = <i32>max<f64>(1, nearest(abs(to - from) / this.segment));
    const period = clamp(this.beatPeriod(), this.firstPeriod / PERIOD_RANGE, this.firstPeriod * PERIOD_RANGE);
    this.tuning.setSegment(from, from + (to - from) / count, max(period, MIN_PERIOD));
    this.tuning.choose(anchor);
  }

  /** Runs the filter over every sample of the segment, and returns its far boundary. */
  private write(): i32 {
    const tuning = this.tuning;
    tuning.pass.write(this.filter, tuning.from, tuning.to, tuning.hasTone ? this.track : null);
    return tuning.to;
  }

  /** Whether every second harmonic, or third and so on, holds nearly all the power, as when the pitch has leapt up. */
  private isSubharmonic(): bool {
    const filter = this.filter;
    for (let step = 2; step <= filter.lines; step++) {
      let between: f64 = 0;
      let total: f64 = 0;
      for (let m = 1; m <= filter.lines; m++) {
        total += norm(filter.state[m - 1]);
        if (m % step != 0) between += norm(filter.state[m - 1]);
      }
      if (between < EMPTY_FRACTION * total) return true;
    }
    return false;
  }

  private beatPeriod(): f64 {
    const filter = this.filter;
    let closest = this.filter.lowestOmega();
    for (let k = 0; k < filter.oscillators; k++) {
      for (let j = 0; j < k; j++) closest = min(closest, abs(wrapPhase(filter.omega(k) - filter.omega(j))));
    }
    return isNaN(closest) ? this.firstPeriod : TWO_PI / closest;
  }
}
