import { Hilbert } from '../filters/hilbert';
import { clampLanes, decibels, towards } from '../math/approximate';
import { NEGLIGIBLE, clamp, dbToGain, flushDenormal } from '../math/scalar';
import { Floats, LANES, add, floats, load4, maxLanes, mul, splat, store4, sub } from '../math/vector';
import { addressOf, storeTransposed, sumLanes } from '../math/vector';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { CELLS, CELLS_PER_OCTAVE, cellAt, hzAt } from './grid';
import { BackgroundSpectrum } from './background';
import { LogSpectrum } from './log-spectrum';

/**
 * Each of four windows is half as long as the next. Short ones respond soon, and long ones resolve low and faint
 * notes.
 */
export const LONGEST_WINDOW_SECONDS: f64 = 0.1706;
export const LONGEST: i32 = LANES - 1;
/** A Hann window's noise bandwidth, in reciprocal window lengths, and how far noise's mean in dB lies under its power. */
const HANN_BANDWIDTH: f32 = 1.5;
const MEAN_OVER_LOG_MEAN_DB: f32 = 2.5;
/** The Hilbert stage lets images and aliases through 58 dB down, so levels are floored at this share of the input. */
const LEAKAGE: f32 = 4e-6;
/** −200 dBFS, under which the input is digital silence. */
const SILENCE: f32 = 1e-20;
/** A peak is measured against the mean level within about this many reciprocal window lengths, and this many cells. */
const SURROUND_BINS: f64 = 2.5;
const SURROUND_CELLS: f64 = 5;
/** In the search, a peak counts for nothing where it slopes by this much in a reciprocal window length. */
const FLANK_DB: f64 = 9;
/**
 * A partial has full weight this far over its surround and the background, and none this far under the loudest cell.
 */
const CLEAR_DB: f32 = 12;
const SPAN_DB: f32 = 50;
/** Its weight when the background has it too, since a note may sound from the first sample. */
const BACKGROUND_WEIGHT: f32 = 0.25;
const FORGET_DB_PER_SECOND: f32 = 1.5;

/** Empty cells lie below and above the grid, for the places of partials that are out of range. */
export const BELOW: i32 = 2 * CELLS_PER_OCTAVE;
const PADDED: i32 = BELOW + CELLS + 7 * CELLS_PER_OCTAVE;
export const SUMMARY: i32 = 5;

/** Brings a difference in dB to about ±1. */
function scaled(db: v128): v128 {
  return clampLanes(mul(db, splat(1 / CLEAR_DB)), -1.5, 3.5);
}

function levelsOf(spectrum: LogSpectrum, cell: i32, floor: v128): v128 {
  const powers = f32x4.pmax(load4(spectrum.cellPowers, cell), splat(SILENCE));
  return inline.always(decibels(add(powers, floor)));
}

/**
 * Measures each cell of four spectra against its neighbours and the background. A cell is a vector, with a lane for
 * each window.
 */
export class SalienceMap {
  readonly spectra: StaticArray<LogSpectrum> = new StaticArray<LogSpectrum>(LANES);
  readonly cells: i32;
  /** From `BELOW` on: how far each cell stands over its surround. */
  readonly peaks: Floats = floats(LANES * PADDED);
  /**
   * Likewise: its level in the first window and the third, its rise in the second, and its excess over the background.
   */
  readonly states: Floats = floats(LANES * PADDED);
  /** Likewise: from 0 to 1, how much a partial there counts. */
  readonly weights: Floats = floats(LANES * PADDED);
  /** Likewise: the sum of the peaks' weights up to each cell. */
  readonly totals: Floats = floats(LANES * PADDED);
  /** Likewise, but one number a cell: the weight in all windows. */
  readonly salience: Floats = floats(PADDED);
  /**
   * Global features, each about ±1: how young the stream is, and its decay, rise, excess over the background and
   * faintness.
   */
  readonly summary: Floats = floats(SUMMARY);
  loudestDb: f32 = 0;

  readonly background: BackgroundSpectrum;
  private readonly levels: Floats = floats(LANES * CELLS);
  /** The mean levels to each side of a cell. */
  private readonly under: Floats = floats(LANES * CELLS);
  private readonly over: Floats = floats(LANES * CELLS);
  private readonly surroundRates: Floats = floats(LANES * CELLS);
  /** For each cell: what a difference of 1 dB between its neighbours takes from its salience. */
  private readonly flanks: Floats = floats(LANES * CELLS);
  private inputPower: f32 = 0;
  private lastLoudDb: f32 = 0;

  constructor(hilbert: Hilbert, analytic: AnalyticBuffer) {
    const seconds = floats(LANES);
    this.background = new BackgroundSpectrum(seconds);
    this.cells = min(cellAt(hilbert.reachHz), CELLS) & ~(LANES - 1);
    for (let lane = 0; lane < LANES; lane++) {
      const windows: i32 = 1 << (LONGEST - lane);
      const spectrum = new LogSpectrum(analytic, LONGEST_WINDOW_SECONDS / windows, lane < 2 ? 2 : 1, this.cells);
      this.spectra[lane] = spectrum;
      seconds[lane] = spectrum.seconds;
      for (let cell = 0; cell < CELLS; cell++) {
        const cellsInBin = 1 / (spectrum.seconds * (hzAt(cell + 1) - hzAt(cell)));
        this.surroundRates[LANES * cell + lane] = <f32>(1 / max(SURROUND_BINS * cellsInBin, SURROUND_CELLS));
        this.flanks[LANES * cell + lane] = <f32>(max(cellsInBin - 1, 0) / (2 * FLANK_DB));
      }
    }
  }

  /** Takes the latest spectra, `seconds` after the last call. `power` is the input's full-band mean square. */
  update(seconds: f32, power: f32, isVoice: bool): void {
    const background = this.background;
    const fading = seconds / this.spectra[LONGEST - 1].seconds;
    this.inputPower = max(power, flushDenormal(this.inputPower * (1 - fading)));
    if (power < SILENCE) background.age = 0;
    this.measureLevels();
    background.update(this.levels, this.cells, seconds);
    const loudest = this.measureSurround();
    this.loudestDb = maxLanes(loudest);
    this.describeCells(isVoice ? f32x4(1, 1, 0.4, 0.1) : splat(1));
    this.sumPeaks();
    this.lastLoudDb -= FORGET_DB_PER_SECOND * seconds;
    if (this.loudestDb > this.lastLoudDb || background.age <= seconds) {
      // Nothing is remembered as louder than full scale, so a bang does not make all that follows faint.
      this.lastLoudDb = min<f32>(this.loudestDb, 0);
    }
    this.summary[0] = 2 / (1 + background.age / <f32>LONGEST_WINDOW_SECONDS);
    this.summary[1] = max<f32>(f32x4.extract_lane(loudest, 0) - this.loudestDb, -SPAN_DB) / CLEAR_DB;
    this.summary[4] = clamp<f32>(this.loudestDb - this.lastLoudDb, -SPAN_DB, 0) / (2 * CLEAR_DB);
  }

  /** The noise density beside a partial: the lower of those half a pitch to either side. */
  noiseBeside(hz: f64, pitchHz: f64): f64 {
    const below = this.background.shortTerm[LANES * clamp<i32>(cellAt(hz - pitchHz / 2), 0, this.cells - 1) + LONGEST];
    const above = this.background.shortTerm[LANES * clamp<i32>(cellAt(hz + pitchHz / 2), 0, this.cells - 1) + LONGEST];
    return (dbToGain(2 * (min(below, above) + MEAN_OVER_LOG_MEAN_DB)) * LONGEST_WINDOW_SECONDS) / HANN_BANDWIDTH;
  }

  private measureLevels(): void {
    const floor = splat(LEAKAGE * this.inputPower + SILENCE);
    const spectra = this.spectra;
    const levels = this.levels;
    for (let cell = 0; cell < this.cells; cell += LANES) {
      const a = inline.always(levelsOf(spectra[0], cell, floor));
      const b = inline.always(levelsOf(spectra[1], cell, floor));
      const c = inline.always(levelsOf(spectra[2], cell, floor));
      const d = inline.always(levelsOf(spectra[3], cell, floor));
      inline.always(storeTransposed(addressOf(levels, LANES * cell), 16, a, b, c, d));
    }
  }

  /** Smooths the levels up the grid and down it, and returns each window's greatest. */
  private measureSurround(): v128 {
    const levels = this.levels;
    const rates = this.surroundRates;
    const unders = this.under;
    const overs = this.over;
    const last = LANES * (this.cells - 1);
    // Nothing is known under the grid, so the sound there is taken to be no louder than just over it.
    let under = f32x4.pmin(load4(levels, 0), load4(overs, 0));
    let over = load4(levels, last);
    let loudest = over;
    for (let up = 0, down = last; down >= 0; up += LANES, down -= LANES) {
      loudest = f32x4.pmax(loudest, load4(levels, up));
      store4(unders, up, (under = towards(under, load4(levels, up), load4(rates, up))));
      store4(overs, down, (over = towards(over, load4(levels, down), load4(rates, down))));
    }
    return loudest;
  }

  /** A voice moves too fast for the long windows, so `windowWeights` can discount them. */
  private describeCells(windowWeights: v128): void {
    const faintest = splat(this.loudestDb - SPAN_DB);
    const last = LANES * (this.cells - 1);
    let rises = splat(0);
    let excesses = splat(0);
    let total = splat(NEGLIGIBLE);
    for (let i = 0, at = LANES * BELOW; i <= last; i += LANES, at += LANES) {
      const levels = load4(this.levels, i);
      const peaks = scaled(sub(levels, mul(splat(0.5), add(load4(this.under, i), load4(this.over, i)))));
      const rise = scaled(sub(levels, load4(this.background.shortTerm, i)));
      const excess = scaled(sub(levels, load4(this.background.longTerm, i)));
      const heights = f32x4.pmax(mul(sub(levels, faintest), splat(1 / SPAN_DB)), splat(0));
      const changes = v128.shuffle<f32>(rise, excess, 1, 7, 1, 7);
      const novelty = towards(splat(BACKGROUND_WEIGHT), splat(1), clampLanes(excess, 0, 1));
      const weights = mul(mul(heights, heights), mul(novelty, clampLanes(peaks, 0, 1)));
      const slope = f32x4.abs(sub(load4(this.levels, min(i + LANES, last)), load4(this.levels, max(i - LANES, 0))));
      const crest = f32x4.pmax(sub(splat(1), mul(slope, load4(this.flanks, i))), splat(0));
      store4(this.peaks, at, peaks);
      store4(this.states, at, v128.shuffle<f32>(add(heights, heights), changes, 0, 2, 4, 5));
      store4(this.weights, at, weights);
      this.salience[at / LANES] = inline.always(sumLanes(mul(mul(windowWeights, crest), weights)));
      rises = add(rises, mul(weights, rise));
      excesses = add(excesses, mul(weights, excess));
      total = add(total, weights);
    }
    this.summary[2] = sumLanes(rises) / sumLanes(total);
    this.summary[3] = sumLanes(excesses) / sumLanes(total);
  }

  private sumPeaks(): void {
    const weights = this.weights;
    let total = splat(0);
    for (let at = LANES * BELOW; at < LANES * (BELOW + this.cells); at += LANES) {
      const here = load4(weights, at);
      const isPeak = v128.and(f32x4.gt(here, load4(weights, at - LANES)), f32x4.ge(here, load4(weights, at + LANES)));
      total = add(total, v128.and(here, isPeak));
      store4(this.totals, at, total);
    }
  }
}
