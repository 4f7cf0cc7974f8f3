// Finds a signal's first sinusoids, strongest first, and the window that they fit best.

import { Sound } from '../shared/sound';
import { NoiseFloor, SearchWindow, Periodogram, detectionThreshold } from '../shared/periodogram';
import { Sinusoid, SinusoidFit } from './sinusoid-fit';

const MAX_WINDOW: i32 = 1 << 16;
/** A shorter window would let the sinusoids fit anything. */
const SAMPLES_PER_SINUSOID: i32 = 16;
/** A sinusoid with fewer periods in the window counts as DC drift. */
const MIN_PERIODS: f64 = 1;
/** A marginal line has this many times the floor, and this fraction of the power. */
const MARGINAL_RATIO: f64 = 3;
const MARGINAL_FRACTION: f64 = 0.01;
/** Refitting continues while it reduces the residual to under this fraction. */
const CONVERGED: f64 = 0.99;
const MAX_REFITS: i32 = 12;

export class FoundSinusoids extends SearchWindow {
  readonly sinusoids: Sinusoid[] = [];
  /** Lines that matter to the waveform, but whose frequencies are too smeared or too faint to report. */
  readonly marginal: Sinusoid[] = [];
}

class SinusoidSearch {
  private readonly spectrum: Periodogram;
  /** The power of the longest window. A shorter one can have less, because its DC removal also takes out rumble. */
  private power: f64 = 0;

  constructor(
    private readonly sound: Sound,
    private readonly count: i32,
  ) {
    this.spectrum = new Periodogram(min(sound.length, MAX_WINDOW));
  }

  /** Tries windows that begin at `from`, each half as long as the last. */
  search(from: i32): FoundSinusoids {
    let best = this.fit(from, min(this.sound.length - from, MAX_WINDOW), true);
    for (let window = best.window >> 1; window >= SAMPLES_PER_SINUSOID * best.sinusoids.length; window >>= 1) {
      if (best.sinusoids.length == 0 || !best.isWorseThan(window, 1)) break;
      const found = this.fit(from, window);
      const hasAll = found.sinusoids.length >= best.sinusoids.length;
      if (hasAll && best.isWorseThan(window, found.explained)) best = found;
    }
    return best;
  }

  private fit(from: i32, window: i32, isLongest: bool = false): FoundSinusoids {
    const fit = new SinusoidFit(this.sound, from, window);
    const power = fit.residualPower;
    this.power = isLongest ? power : this.power;
    while (fit.sinusoids.length < min(this.count, (window >> 1) - 1)) {
      const frequency = this.nextPeak(fit);
      if (frequency == 0) break;
      fit.add(frequency);
    }
    for (let round = 0, before = Infinity; round < MAX_REFITS && fit.residualPower < CONVERGED * before; round++) {
      before = fit.residualPower;
      fit.refitAll();
    }
    const found = new FoundSinusoids(from, window);
    const floor = this.floorOf(fit);
    for (let i = 0; i < fit.sinusoids.length; i++) {
      const sinusoid = fit.sinusoids[i];
      const linePower = sinusoid.power / this.sound.sides;
      const ratio = linePower / (this.sound.sides * floor.upperBoundAt(sinusoid.frequency));
      if (abs(sinusoid.frequency) * window < MIN_PERIODS) continue;
      if (ratio > detectionThreshold(window)) found.sinusoids.push(sinusoid);
      else if (ratio > MARGINAL_RATIO && linePower > MARGINAL_FRACTION * power) found.marginal.push(sinusoid);
      else continue;
      found.explained += linePower;
    }
    found.explained = min(found.explained, power - fit.residualPower) / max(power, this.power);
    return found;
  }

  private floorOf(fit: SinusoidFit): NoiseFloor {
    this.spectrum.measure(fit.residual, 0, fit.window);
    return new NoiseFloor(this.spectrum);
  }

  /**
   * The frequency of the residual's highest peak above the detection threshold. Close tones raise the floor, so the
   * fallback is the highest peak of all, if it has enough power. Otherwise 0.
   */
  private nextPeak(fit: SinusoidFit): f64 {
    const floor = this.floorOf(fit);
    const spectrum = this.spectrum;
    const ratio = detectionThreshold(fit.window);
    const lowest = <i32>ceil((MIN_PERIODS * spectrum.size) / fit.window);
    const last = this.sound.real ? spectrum.size / 2 - 1 : spectrum.size - lowest;
    // Lines under the threshold would overfit the noise with fewer than half the usual samples each.
    const hasRoom = fit.sinusoids.length * SAMPLES_PER_SINUSOID < 2 * fit.window;
    let highest = hasRoom ? MARGINAL_FRACTION * spectrum.power : Infinity;
    let highestClear: f64 = 0;
    let peak: f64 = 0;
    let clearPeak: f64 = 0;
    for (let point = lowest; point <= last; point++) {
      const power = spectrum.points[point];
      const frequency = <f64>point / spectrum.size;
      if (power > highest) peak = frequency;
      highest = max(highest, power);
      if (power <= highestClear || power <= ratio * floor.upperBoundAt(frequency)) continue;
      highestClear = power;
      clearPeak = frequency;
    }
    const frequency = clearPeak == 0 ? peak : clearPeak;
    return frequency - nearest(frequency);
  }
}

/**
 * Up to `count` sinusoids. An apparent lead-in may be a beat, so the search runs with and without it. If both find
 * nothing, it tries later windows in turn.
 */
export function findSinusoids(sound: Sound, count: i32): FoundSinusoids {
  const search = new SinusoidSearch(sound, count);
  let found = search.search(0);
  if (sound.onset > 0) {
    const later = search.search(min(sound.onset, sound.length - 2 * count - 2));
    if (found.isWorseThan(later.window, later.explained)) found = later;
  }
  for (let from = sound.onset + MAX_WINDOW; found.sinusoids.length == 0 && from < sound.length; from += MAX_WINDOW) {
    found = search.search(min(from, sound.length - MAX_WINDOW));
  }
  return found;
}
