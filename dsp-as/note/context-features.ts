import { clampLanes, decibels } from '../math/approximate';
import { NEGLIGIBLE, clamp } from '../math/scalar';
import { add, div, mul, splat } from '../math/vector';
import { Candidate, Candidates, TRACKED_CELLS } from './candidates';
import { CoarsePitch } from './coarse-pitch';
import { NoteContext } from './context';
import { cellAt, hzAt } from './grid';
import { SalienceMap } from './salience';

/** Each of these brings one feature to about ±1. */
const RESIDUAL_SPAN_DB: f32 = 12;
const UNCERTAINTY_SPAN_DB: f32 = 6;
const TRACKED_SECONDS: f32 = 0.25;
const TRANSIENT_SECONDS: f32 = 0.08;
const STATIONARY_SECONDS: f32 = 0.12;
const HEARD_PERIODS: f64 = 5;
const HUM_SPAN_DB: f32 = 10;
/** The widths of the features that say how near the mains frequency is. Beyond the last they are 0. */
const NARROW_HZ: f64 = 0.5;
const WIDE_HZ: f64 = 2;
const FURTHEST_HZ: f64 = 6;
/** Likewise for a harmonic of the cancelled hum, as a share of its frequency: about one cell. */
const HARMONIC_WIDTH: f64 = 0.015;

/** A Lorentzian: 3 at no distance, and half of that at `width`. */
function nearness(distance: f64, width: f64): f32 {
  return <f32>((3 * width * width) / (width * width + distance * distance));
}

function distanceFromMains(hz: f64): f64 {
  return min(abs(hz - 50), abs(hz - 60));
}

/** The features of a candidate that come from outside the spectrum: the NHE's fit, the frame rate and the hum. */
export class ContextFeatures {
  private readonly coarse: CoarsePitch;
  private trackedCell: i32 = 0;
  private fitValues: v128 = splat(0);
  private timeValues: v128 = splat(0);
  private humLevel: f32 = 0;
  private skippedFrames: f32 = 0;

  constructor(
    private readonly map: SalienceMap,
    candidates: Candidates,
    private readonly context: NoteContext,
  ) {
    this.coarse = new CoarsePitch(map, candidates);
  }

  /** Works out what all candidates share, once a frame. */
  update(skippedFrames: f32): void {
    const context = this.context;
    const ratios = f32x4(context.signalToResidual, context.uncertaintyCents, <f32>context.humPower, 1);
    // A NaN from an estimator that has run off becomes the lower bound.
    const db = decibels(f32x4.pmin(f32x4.pmax(splat(NEGLIGIBLE), ratios), splat(1 / NEGLIGIBLE)));
    const humOverLoudest = f32x4.extract_lane(db, 2) - this.map.loudestDb;
    this.humLevel = context.humHz > 0 ? clamp<f32>(humOverLoudest / HUM_SPAN_DB, 0, 3) : 0;
    this.skippedFrames = skippedFrames;
    this.fitValues = this.timeValues = splat(0);
    if (context.trackedHz == 0) return;
    this.trackedCell = cellAt(context.trackedHz);
    const residual = f32x4.extract_lane(db, 0) / RESIDUAL_SPAN_DB;
    const uncertainty = f32x4.extract_lane(db, 1) / UNCERTAINTY_SPAN_DB;
    const purity: f32 = context.purity > 0 ? 3 * context.purity - 1 : -1;
    this.fitValues = clampLanes(f32x4(1, residual, purity, uncertainty), -2, 3);
    const seconds = f32x4(context.trackedSeconds, context.secondsSinceTransient, context.stationarySeconds, 0);
    const scales = f32x4(TRACKED_SECONDS, TRANSIENT_SECONDS, STATIONARY_SECONDS, 1);
    this.timeValues = div(mul(splat(2), seconds), add(seconds, scales));
  }

  /** Whether the NHE is on it, and then its residual, purity and uncertainty. */
  fit(candidate: Candidate): v128 {
    return this.isTracked(candidate) ? this.fitValues : splat(0);
  }

  /** If the NHE is on it: the time since that started, since a transient, and since the sound was last changing. */
  times(candidate: Candidate): v128 {
    return this.isTracked(candidate) ? this.timeValues : splat(0);
  }

  /** The NHE's residual and last transient on any note, the frames skipped, and how few periods the stream holds. */
  stream(candidate: Candidate): v128 {
    const periods = hzAt(candidate.cell) * this.map.background.age;
    const shared = v128.shuffle<f32>(this.fitValues, this.timeValues, 1, 5, 1, 5);
    return v128.shuffle<f32>(shared, f32x4(this.skippedFrames, nearness(periods, HEARD_PERIODS), 0, 0), 0, 1, 4, 5);
  }

  /** Its nearness to 50 or 60 Hz on two scales, and the cancelled hum's level over the sound: at all, and at its pitch. */
  hum(candidate: Candidate): v128 {
    const context = this.context;
    if (!context.expectsHum) return splat(0);
    const hz = hzAt(candidate.cell);
    const multiple = context.humHz > 0 ? hz / context.humHz : 1;
    const onHarmonic = (this.humLevel * nearness(nearest(multiple) / multiple - 1, HARMONIC_WIDTH)) / 3;
    if (distanceFromMains(hz) > FURTHEST_HZ) return f32x4(0, 0, this.humLevel, onHarmonic);
    // A cell is wider than the gap between hum and G1, so the pitch is fitted to the peaks.
    this.coarse.fit(candidate, false);
    const distance = distanceFromMains(this.coarse.hz);
    return f32x4(nearness(distance, NARROW_HZ), nearness(distance, WIDE_HZ), this.humLevel, onHarmonic);
  }

  private isTracked(candidate: Candidate): bool {
    return abs(candidate.cell - this.trackedCell) <= TRACKED_CELLS;
  }
}
