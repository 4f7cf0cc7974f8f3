// A stiff string's partials. Partial k lies at k·f·√((1 + B·k²) / (1 + B)), and its level falls with log k.

import { normalCdf, normalDensity, square, studentDensity, studentInflation } from './densities';
import { Line } from './lines';
import { Regression } from './regression';
import { CENTS_PER_NEPER, toCents, toDb, toRatio } from './units';

export const MAX_PARTIALS: i32 = 48;

/** A partial's deviation from the series, besides the bridge's pull: in cents, and as a fraction of its stretch. */
const DEVIATION_CENTS: f64 = 0.3;
const DEVIATION_FRACTION: f64 = 0.02;
/** The plucking point, the body and the room scatter the partials' levels by this much. */
const SCATTER_DB: f64 = 9;
/** The order of a small microphone's high-pass, and the standard deviation of its attenuation over the mean, in dB. */
const LOW_CUT_ORDER: f64 = 4;
const LOW_CUT_SPREAD: f64 = 0.5;
/** The fraction of partials that are missing however strong they should be. */
const DROPOUT: f64 = 0.04;
/** Lines further from a prediction than this many standard deviations are not considered. */
const GATE: f64 = 5;
const MIN_GATE_HZ: f64 = 2;

/** One hypothesis about a string. */
export class Series {
  constructor(
    /** The first partial in cents, and B. */
    readonly pitch: Regression,
    /** The first partial in dB, and the change for each neper of k. */
    readonly level: Regression,
    /** How far the bridge pulls a partial. */
    readonly pullHz: f64,
    /** The likelihood of the lines so far with this string, over that without it. */
    public weight: f64,
    /** The highest partial that the string has. */
    readonly last: i32 = MAX_PARTIALS,
  ) {}
}

/** Where a series expects one of its partials, and how strong. */
export class Partial {
  cents: f64 = 0;
  /** Variances in cents: of the true partial about the series, and of the series' own prediction. */
  modelVariance: f64 = 0;
  predictionVariance: f64 = 0;
  db: f64 = 0;
  private dbVariance: f64 = 0;
  private logNumber: f64 = 0;
  private centsPerB: f64 = 0;
  private centsPerHz: f64 = 0;

  /** The microphone is taken for a Butterworth high-pass with this corner. */
  constructor(private readonly cornerHz: f64) {}

  predict(series: Series, number: i32): Partial {
    const b = max(0, series.pitch.slope);
    const squared = square(number);
    const stretchCents = toCents((1 + b * squared) / (1 + b)) / 2;
    this.logNumber = Math.log(number);
    this.centsPerB = (CENTS_PER_NEPER / 2) * (squared / (1 + b * squared) - 1 / (1 + b));
    const linear = series.pitch.intercept + this.centsPerB * (series.pitch.slope - b);
    this.cents = linear + CENTS_PER_NEPER * this.logNumber + stretchCents;
    const hz = toRatio(this.cents);
    this.centsPerHz = CENTS_PER_NEPER / hz;
    const pulled = series.pullHz * this.centsPerHz;
    this.modelVariance = square(pulled) + square(DEVIATION_CENTS) + square(DEVIATION_FRACTION * stretchCents);
    this.predictionVariance = series.pitch.varianceAt(this.centsPerB);
    const cutDb = toDb(1 + Math.pow(this.cornerHz / hz, 2 * LOW_CUT_ORDER));
    this.db = series.level.at(this.logNumber) - cutDb;
    this.dbVariance = series.level.varianceAt(this.logNumber) + square(SCATTER_DB) + square(LOW_CUT_SPREAD * cutDb);
    return this;
  }

  /** The validation gate: how far from the prediction a line may lie. */
  get gateCents(): f64 {
    return max(GATE * sqrt(this.predictionVariance + this.modelVariance), MIN_GATE_HZ * this.centsPerHz);
  }

  /** The likelihood, per cent and dB, of this line, whose pitch has variance `noise`. */
  density(line: Line, noise: f64): f64 {
    const byPitch = studentDensity(line.cents - this.cents, this.predictionVariance + this.modelVariance + noise);
    return byPitch * normalDensity(line.db - this.db, this.dbVariance);
  }

  /** The probability of a missed detection, if anything under `maskDb` is masked. */
  missProbability(maskDb: f64): f64 {
    return DROPOUT + (1 - DROPOUT) * normalCdf(maskDb - this.db, this.dbVariance);
  }

  /** The series that takes this line for this partial. */
  assign(series: Series, line: Line, noise: f64, weight: f64): Series {
    const error = line.cents - this.cents;
    const variance = this.modelVariance + noise;
    return new Series(
      series.pitch.updated(
        this.centsPerB,
        error,
        variance * studentInflation(error, this.predictionVariance + variance),
      ),
      series.level.updated(this.logNumber, line.db - this.db, square(SCATTER_DB)),
      series.pullHz,
      weight,
    );
  }

  /** The series in which this partial is missing. It was probably under `maskDb`, which lowers the levels to come. */
  miss(series: Series, maskDb: f64): Series {
    const probability = this.missProbability(maskDb);
    // The mean of a normal distribution that is cut off above the mask.
    const shift = (-(1 - DROPOUT) * this.dbVariance * normalDensity(maskDb - this.db, this.dbVariance)) / probability;
    const level = series.level.shifted(this.logNumber, shift / this.dbVariance);
    return new Series(series.pitch, level, series.pullHz, series.weight * probability);
  }
}
