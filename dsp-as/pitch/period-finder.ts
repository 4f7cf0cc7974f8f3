import { NEGLIGIBLE, TWO_PI, clamp, flushDenormal } from '../math/scalar';
import { Floats, LANES, add, clear, copy, div, floats, load4, maxLanes, mul, mulAdd, mulSub } from '../math/vector';
import { roundUpToLanes, splat, store4 } from '../math/vector';
import { AnalyticBuffer } from '../filters/analytic-buffer';

const LOWEST_HZ: f64 = 58;
const HIGHEST_HZ: f64 = 1100;
/** The corners of the band in which a voice's harmonics stand furthest over everyday noise. */
const BASS_CORNER_HZ: f64 = 60;
const TREBLE_CORNER_HZ: f64 = 800;
/** A correlation remembers this long, and this many of its own periods more. */
const MEMORY_SECONDS: f64 = 0.0015;
const MEMORY_PERIODS: f64 = 0.4;
/** Twice a period is a period too, so each octave down must correlate better by this share. */
const OCTAVE_COST: f64 = 0.03;
/** What a leap costs, in seconds of perfect correlation. */
const LEAP_SECONDS: f64 = 0.015;

/**
 * Estimates a voice's period at all times, however faint, to seed the comb's NHE and to stand in for it. It is a
 * Viterbi search over the normalised autocorrelation of the analytic signal. Lags run from the longest to the
 * shortest, as the buffer does, with a spare vector at each end.
 */
export class PeriodFinder {
  hz: f32 = <f32>HIGHEST_HZ;
  /** The correlation at that period, from 0 to 1. */
  periodicity: f32 = 0;

  private readonly longest: i32;
  private readonly lags: i32;
  /** The band-limited signal and its power: `longest` samples, then the latest hop. */
  private readonly re: Floats;
  private readonly im: Floats;
  private readonly power: Floats;
  /** For each lag, leaky sums: the correlation, and the powers of its two sides. */
  private readonly sumRe: Floats;
  private readonly sumIm: Floats;
  private readonly nowPower: Floats;
  private readonly thenPower: Floats;
  private readonly retention: Floats;
  private readonly preference: Floats;
  /** The score of the best path to each lag, less that of the best of all. */
  private paths: Floats;
  private nextPaths: Floats;
  private readonly leapCost: f32;
  private readonly bassRate: f32;
  private readonly trebleRate: f32;
  private bassRe: f32 = 0;
  private bassIm: f32 = 0;

  constructor(
    private readonly analytic: AnalyticBuffer,
    hopSeconds: f64,
  ) {
    const rate = analytic.rate;
    const lags = roundUpToLanes(<i32>(rate / LOWEST_HZ) - <i32>(rate / HIGHEST_HZ));
    const longest = lags + <i32>(rate / HIGHEST_HZ) + LANES - 1;
    const size = lags + 2 * LANES;
    const span = longest + <i32>(hopSeconds * rate) + 2 * LANES;
    this.longest = longest;
    this.lags = lags;
    this.re = floats(span);
    this.im = floats(span);
    this.power = floats(span);
    this.sumRe = floats(size);
    this.sumIm = floats(size);
    this.nowPower = floats(size);
    this.thenPower = floats(size);
    this.retention = floats(size);
    this.preference = floats(size);
    this.paths = floats(size).fill(-f32.MAX_VALUE);
    this.nextPaths = floats(size).fill(-f32.MAX_VALUE);
    this.leapCost = <f32>(LEAP_SECONDS / hopSeconds);
    this.bassRate = <f32>(1 - Math.exp((-TWO_PI * BASS_CORNER_HZ) / rate));
    this.trebleRate = <f32>(1 - Math.exp((-TWO_PI * TREBLE_CORNER_HZ) / rate));
    for (let i = 0; i < size; i++) {
      const period = max(longest - i, 1) / rate;
      this.retention[i] = <f32>Math.exp(-hopSeconds / (MEMORY_SECONDS + MEMORY_PERIODS * period));
      this.preference[i] = <f32>Math.exp((-OCTAVE_COST * Math.log(period * HIGHEST_HZ)) / Math.LN2);
    }
  }

  /** Takes in the buffer's latest `count` samples. */
  process(count: i32): void {
    this.correlate(count, this.append(count));
    copy(this.re, 0, this.re, count, this.longest);
    copy(this.im, 0, this.im, count, this.longest);
    copy(this.power, 0, this.power, count, this.longest);
    this.refine(this.choose());
  }

  reset(): void {
    clear(this.re);
    clear(this.im);
    clear(this.power);
    clear(this.sumRe);
    clear(this.sumIm);
    clear(this.nowPower);
    clear(this.thenPower);
    this.paths.fill(-f32.MAX_VALUE);
  }

  /** Returns the new samples' energy. */
  private append(count: i32): f32 {
    const analytic = this.analytic;
    let energy: f32 = 0;
    for (let from = analytic.startOfLast(count), at = this.longest; at < this.longest + count; from++, at++) {
      this.bassRe = flushDenormal(this.bassRe + this.bassRate * (analytic.re[from] - this.bassRe));
      this.bassIm = flushDenormal(this.bassIm + this.bassRate * (analytic.im[from] - this.bassIm));
      const re = flushDenormal(this.re[at - 1] + this.trebleRate * (analytic.re[from] - this.bassRe - this.re[at - 1]));
      const im = flushDenormal(this.im[at - 1] + this.trebleRate * (analytic.im[from] - this.bassIm - this.im[at - 1]));
      this.re[at] = re;
      this.im[at] = im;
      energy += this.power[at] = re * re + im * im;
    }
    return energy;
  }

  private correlate(count: i32, energy: f32): void {
    const re = this.re;
    const im = this.im;
    const power = this.power;
    const longest = this.longest;
    for (let i = 0; i < this.sumRe.length; i += LANES) {
      const nowPower = add(mul(load4(this.retention, i), load4(this.nowPower, i)), splat(energy + NEGLIGIBLE));
      // Sums that have died away are dropped before they become denormal.
      const retention = v128.and(load4(this.retention, i), f32x4.gt(nowPower, splat(100 * NEGLIGIBLE)));
      let sumRe = mul(retention, load4(this.sumRe, i));
      let sumIm = mul(retention, load4(this.sumIm, i));
      let thenPower = add(mul(retention, load4(this.thenPower, i)), splat(NEGLIGIBLE));
      for (let n = 0; n < count; n++) {
        const nowRe = splat(re[longest + n]);
        const nowIm = splat(im[longest + n]);
        sumRe = add(sumRe, mulAdd(nowRe, load4(re, i + n), nowIm, load4(im, i + n)));
        sumIm = add(sumIm, mulSub(nowIm, load4(re, i + n), nowRe, load4(im, i + n)));
        thenPower = add(thenPower, load4(power, i + n));
      }
      store4(this.sumRe, i, sumRe);
      store4(this.sumIm, i, sumIm);
      store4(this.nowPower, i, nowPower);
      store4(this.thenPower, i, thenPower);
    }
  }

  /** The correlation's size at four lags, from 0 to 1. */
  private sizeAt(i: i32): v128 {
    const scale = div(splat(1), f32x4.sqrt(mul(load4(this.nowPower, i), load4(this.thenPower, i))));
    const re = mul(scale, load4(this.sumRe, i));
    const im = mul(scale, load4(this.sumIm, i));
    return f32x4.sqrt(mulAdd(re, re, im, im));
  }

  /** One step of the Viterbi recursion. A period lies where the correlation's phase passes through zero. */
  private choose(): i32 {
    const paths = this.paths;
    const next = this.nextPaths;
    const end = LANES + this.lags;
    let bests = splat(-f32.MAX_VALUE);
    for (let i = LANES; i < end; i += LANES) {
      const crosses = v128.and(f32x4.gt(load4(this.sumIm, i - 1), splat(0)), f32x4.le(load4(this.sumIm, i), splat(0)));
      const gain = v128.and(crosses, mul(load4(this.preference, i), inline.always(this.sizeAt(i))));
      let from = splat(-this.leapCost);
      for (let step = -2; step <= 2; step++) from = f32x4.pmax(from, load4(paths, i + step));
      store4(next, i, add(from, gain));
      bests = f32x4.pmax(bests, add(from, gain));
    }
    const best = maxLanes(bests);
    let chosen = LANES;
    while (chosen < end - 1 && next[chosen] < best) chosen++;
    for (let i = LANES; i < end; i += LANES) store4(next, i, add(load4(next, i), splat(-best)));
    this.paths = next;
    this.nextPaths = paths;
    return chosen;
  }

  /** Finds the zero of the phase between a lag and the next longer. Where there is none, the last period stands. */
  private refine(i: i32): void {
    const below = this.sumIm[i];
    const above = this.sumIm[i - 1];
    const crosses = above > 0 && below <= 0;
    this.periodicity = crosses ? clamp<f32>(f32x4.extract_lane(this.sizeAt(i), 0), 0, 1) : 0;
    if (crosses) this.hz = <f32>this.analytic.rate / (<f32>(this.longest - i) + below / (below - above));
  }
}
