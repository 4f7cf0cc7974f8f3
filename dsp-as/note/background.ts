import { clampLanes, towards } from '../math/approximate';
import { Floats, LANES, add, div, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { CELLS } from './grid';

const SHORT_TERM_SECONDS: f32 = 0.15;
const LONG_TERM_SECONDS: f32 = 1;
/** The long-term level rises so slowly that a held note stays over it. A fridge is absorbed in half a minute. */
const RISE_DB_PER_SECOND: f32 = 0.8;
/**
 * The background is initialised from the first frames: it may rise this fast at first, and that rate decays over this
 * time.
 */
const INITIAL_DB_PER_SECOND: f32 = 400;
const INITIAL_SECONDS: f32 = 0.12;

/** Running means of the spectrum, in dB. A cell is a vector, with a lane for each window. */
export class BackgroundSpectrum {
  /** A new note exceeds this level, and a string that rings on does not. */
  readonly shortTerm: Floats = floats(LANES * CELLS);
  /** The stationary background, steady tones included. */
  readonly longTerm: Floats = floats(LANES * CELLS);
  /** Seconds since the first sound. Digital silence sets it back to 0. */
  age: f32 = 0;

  constructor(private readonly windowSeconds: Floats) {}

  /**
   * Takes the levels, `seconds` after the last. Each mean starts as the plain average since its window was first full.
   */
  update(levels: Floats, cells: i32, seconds: f32): void {
    const step = splat(seconds);
    const known = sub(splat(this.age), load4(this.windowSeconds, 0));
    const shortTermRate = div(step, clampLanes(known, seconds, SHORT_TERM_SECONDS));
    const longTermRate = div(step, clampLanes(known, seconds, LONG_TERM_SECONDS));
    const dbPerSecond = RISE_DB_PER_SECOND + INITIAL_DB_PER_SECOND * Mathf.exp(-this.age / INITIAL_SECONDS);
    const mostRise = v128.bitselect(splat(dbPerSecond * seconds), splat(Infinity), f32x4.gt(known, step));
    for (let i = 0; i < LANES * cells; i += LANES) {
      const shortTerm = towards(load4(this.shortTerm, i), load4(levels, i), shortTermRate);
      const longTerm = load4(this.longTerm, i);
      store4(this.shortTerm, i, shortTerm);
      store4(this.longTerm, i, add(longTerm, f32x4.pmin(mul(longTermRate, sub(shortTerm, longTerm)), mostRise)));
    }
    this.age += seconds;
  }
}
