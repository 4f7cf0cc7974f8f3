// Finds the fundamental of a signal's first tone by harmonic summation, and the window that it fits best.

import { MIN_LENGTH, Sound, powerOf } from './sound';
import { HANN_BINS, NoiseFloor, SearchWindow, Periodogram, detectionThreshold } from './periodogram';

const MAX_WINDOW: i32 = 1 << 15;
/** The frame length for finding the loudest point. */
const LOUDNESS_SAMPLES: i32 = 1024;
/** The minimum number of search steps per point of the spectrum. */
const MIN_STEPS: i32 = 4;
/** With fewer periods in the window, harmonics run into each other. */
const MIN_PERIODS: f64 = 2;
/** A harmonic must hold this many times the noise to count. */
const NOISE_PENALTY: f64 = 2;
/** Each harmonic has this weight relative to the one before, which penalises subharmonics. */
const DISCOUNT: f64 = 0.99;
/**
 * A tone too unsteady to exceed the floor is still a tone if it holds this fraction of a window's power, and
 * this many bins of the noise at its fundamental besides.
 */
const MIN_EXPLAINED: f64 = 0.05;
const NOISE_BINS: f64 = 4;
/** White noise alone explains up to this many bins, times the logarithm of their number. */
const NOISE_BIAS_BINS: f64 = 2;
/** A given frequency is searched about by this ratio, a semitone. */
const GUESS_RATIO: f64 = 1.06;

export class Fundamental extends SearchWindow {
  /** In cycles per sample; 0 if there is no tone. */
  frequency: f64 = 0;
}

export class HarmonicSearch {
  private readonly spectrum: Periodogram;
  private floor: NoiseFloor | null = null;
  private longest: i32 = 0;
  private power: f64 = 0;

  constructor(
    private readonly sound: Sound,
    private readonly harmonics: i32,
    /** Unless it is 0, this frequency is trusted, and only refined. */
    private readonly guess: f64 = 0,
  ) {
    if (sound.real) this.guess = abs(guess);
    this.spectrum = new Periodogram(min(sound.length, MAX_WINDOW));
  }

  /** The first tone between two samples. Each block is searched at its start, and failing that where it is loudest. */
  first(sample: i32, end: i32): Fundamental {
    let found = new Fundamental(sample, 0);
    for (let from = sample; found.frequency == 0 && from + MIN_LENGTH <= end; from += MAX_WINDOW) {
      found = this.search(from, end);
      if (found.frequency == 0 && from + 2 * LOUDNESS_SAMPLES <= end) found = this.search(this.loudest(from, end), end);
    }
    return found;
  }

  private loudest(from: i32, end: i32): i32 {
    let loudest = from;
    let most: f64 = 0;
    for (let at = from; at + LOUDNESS_SAMPLES <= min(from + MAX_WINDOW, end); at += LOUDNESS_SAMPLES >> 1) {
      const power = powerOf(this.sound.samples, at, at + LOUDNESS_SAMPLES);
      if (power > most) loudest = at;
      most = max(most, power);
    }
    return loudest;
  }

  /** Tries windows that begin at `from`, each half as long as the last. */
  private search(from: i32, end: i32): Fundamental {
    const longest = min(end - from, MAX_WINDOW);
    this.longest = longest;
    this.spectrum.measure(this.sound.samples, from, longest);
    this.floor = new NoiseFloor(this.spectrum);
    this.power = this.spectrum.power;
    let best = this.scan(from);
    let isTone = this.guess != 0 || this.exceedsFloor(best.frequency) || this.dominatesWindow(best);
    for (let window = longest >> 1; window >= MIN_LENGTH && best.isWorseThan(window, 1); window >>= 1) {
      this.spectrum.measure(this.sound.samples, from, window);
      const found = this.scan(from);
      if (this.dominatesWindow(found)) isTone = true;
      if (best.isWorseThan(window, found.explained)) best = found;
    }
    if (!isTone) best.frequency = 0;
    return best;
  }

  /** Harmonics past this many would alias onto the others. */
  private unaliasedCount(frequency: f64): i32 {
    return <i32>min<f64>(this.harmonics, this.sound.real ? 0.5 / abs(frequency) : 1 / abs(frequency) - 1);
  }

  /** The best fundamental in the spectrum's window. */
  private scan(from: i32): Fundamental {
    const window = this.spectrum.window;
    const guess = this.guess;
    const best = new Fundamental(from, window);
    best.frequency = guess;
    let most: f64 = 0;
    const highest = guess == 0 ? 0.5 : min(abs(guess) * GUESS_RATIO, 0.5);
    for (let size = max(MIN_PERIODS / window, abs(guess) / GUESS_RATIO); size < highest;) {
      for (let sign = 1; sign >= (this.sound.real ? 1 : -1); sign -= 2) {
        const power = sign * guess < 0 ? 0 : this.harmonicPower(sign * size);
        if (power > most) best.frequency = sign * size;
        most = max(most, power);
      }
      size += 1 / (<f64>this.spectrum.size * max(this.unaliasedCount(size), MIN_STEPS));
    }
    const noiseBias = (NOISE_BIAS_BINS * Math.log(window)) / window;
    if (most == 0) return best;
    best.explained = this.sound.sides * (most / max(this.spectrum.power, this.power) - noiseBias);
    best.frequency = this.refined(best.frequency);
    return best;
  }

  /** The least-squares fundamental of the peaks at its harmonics. */
  private refined(fundamental: f64): f64 {
    let sum: f64 = 0;
    let total: f64 = 0;
    for (let m = 1; m <= this.unaliasedCount(fundamental); m++) {
      const weight = m * max(this.spectrum.at(m * fundamental), 0);
      sum += weight * this.spectrum.peakNear(m * fundamental);
      total += weight * m;
    }
    return total > 0 ? sum / total : fundamental;
  }

  /** A harmonic sum: each peak, less the valley below it and a noise penalty, up to the count that maximises it. */
  private harmonicPower(fundamental: f64): f64 {
    const spectrum = this.spectrum;
    const floor = this.floor as NoiseFloor;
    const widening = <f64>this.longest / spectrum.window;
    const mean = (HANN_BINS * spectrum.power) / spectrum.window;
    let most: f64 = 0;
    let sum: f64 = 0;
    let weight: f64 = 1;
    for (let m = 1, last = this.unaliasedCount(fundamental); m <= last; m++, weight *= DISCOUNT) {
      const frequency = m * fundamental;
      const penalty = NOISE_PENALTY * max(mean, widening * floor.at(frequency));
      sum += weight * (spectrum.at(frequency) - spectrum.at(frequency - 0.5 * fundamental) - penalty);
      most = max(most, sum);
    }
    return most;
  }

  /** Whether a tone holds more of the spectrum's window than coloured noise at its fundamental could. */
  private dominatesWindow(found: Fundamental): bool {
    const noise = ((this.floor as NoiseFloor).upperBoundAt(found.frequency) * this.longest) / found.window;
    return (
      found.explained > MIN_EXPLAINED + (NOISE_BINS * this.sound.sides * noise) / max(this.spectrum.power, this.power)
    );
  }

  /** Whether the harmonics together exceed the detection threshold. The spectrum is the longest window's. */
  private exceedsFloor(fundamental: f64): bool {
    if (fundamental == 0) return false;
    let sum: f64 = 0;
    for (let m = 1; m <= this.unaliasedCount(fundamental); m++) {
      sum +=
        this.spectrum.at(m * fundamental) / (this.floor as NoiseFloor).upperBoundAt(m * fundamental) - NOISE_PENALTY;
      if (sum > detectionThreshold(this.longest) + 2 * Math.log(m)) return true;
    }
    return false;
  }
}
