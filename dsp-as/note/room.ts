import { clampLanes, towards } from '../math/approximate';
import { Floats, LANES, add, div, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { CELLS } from './grid';

const RECENT_SECONDS: f32 = 0.15;
const SETTLING_SECONDS: f32 = 1;
/** So slow that a held note stays over the room for as long as anyone holds it. A fridge is learned in half a minute. */
const RISE_DB_PER_SECOND: f32 = 0.8;
/** The first sound is taken for the room at once. That haste dies away over this time. */
const OPENING_DB_PER_SECOND: f32 = 400;
const OPENING_SECONDS: f32 = 0.12;

/** What each cell has held before now, in dB. A cell is a vector, with a lane for each window. */
export class Room {
  /** What was there just now. A fresh note stands over it, and a string that rings on does not. */
  readonly recent: Floats = floats(LANES * CELLS);
  /** What is always there, steady tones included. */
  readonly usual: Floats = floats(LANES * CELLS);
  /** Seconds since the first sound. Digital silence sets it back to 0. */
  age: f32 = 0;

  constructor(private readonly windowSeconds: Floats) {}

  /** Takes the levels, `seconds` after the last. Each memory starts as the plain mean since its window was first full. */
  learn(levels: Floats, cells: i32, seconds: f32): void {
    const step = splat(seconds);
    const known = sub(splat(this.age), load4(this.windowSeconds, 0));
    const recentRate = div(step, clampLanes(known, seconds, RECENT_SECONDS));
    const usualRate = div(step, clampLanes(known, seconds, SETTLING_SECONDS));
    const dbPerSecond = RISE_DB_PER_SECOND + OPENING_DB_PER_SECOND * Mathf.exp(-this.age / OPENING_SECONDS);
    const mostRise = v128.bitselect(splat(dbPerSecond * seconds), splat(Infinity), f32x4.gt(known, step));
    for (let i = 0; i < LANES * cells; i += LANES) {
      const recent = towards(load4(this.recent, i), load4(levels, i), recentRate);
      const usual = load4(this.usual, i);
      store4(this.recent, i, recent);
      store4(this.usual, i, add(usual, f32x4.pmin(mul(usualRate, sub(recent, usual)), mostRise)));
    }
    this.age += seconds;
  }
}
