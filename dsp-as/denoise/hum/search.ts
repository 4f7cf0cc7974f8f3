import { TWO_PI } from '../../math/scalar';
import { Floats, floats } from '../../math/vector';
import { CycleFolder, Spectrum } from './cycle';
import { LOW_HARMONICS, SILENT_POWER, hold, isHum, norm, total } from './pattern';

/** Hum that starts in mid-stream must hold for this many cycles, which a played note does not. */
const MOST_FRAMES: i32 = 40;
/** Hum that was there from the start is believed after this many, if it is clear enough. */
const FEWEST_FRAMES: i32 = 6;
/** The least ratio of a steady line's power to what varies about it, over the most frames and over the fewest. */
const LONG_STEADINESS: f64 = 5;
const SHORT_STEADINESS: f64 = 100;
/** A line is worth a closer look if it is this alike from one frame to the next. */
const LEAST_COHERENCE: f64 = 0.7;
/** No frame weighs more than one that is steady to 25 dB. */
const CLEAREST: f64 = 0.003;
/** 2 dB a second. Lines that fade or swell faster are an instrument's. */
const FASTEST_FADE_PER_SECOND: f64 = 0.25;

/** A weighted straight line through one harmonic's frames, after turning them back by a trial frequency. */
class Trend {
  /** Of the mean; 0 if the harmonic is not steady. */
  power: f64 = 0;
  /** The slope over the mean, a frame: its real part is growth and its imaginary part rotation. */
  growth: f64 = 0;
  rotation: f64 = 0;
  /** The inverse variance of that slope. */
  precision: f64 = 0;
}

/**
 * Looks in one channel for steady harmonics of one nominal mains frequency. Each frame of each harmonic is
 * weighted by how quiet it is, so hum shows through the gaps in speech. One harmonic a hop proposes a
 * frequency, and the others are tried against it.
 */
export class HumSearch {
  /** What was last found, in Hz. */
  frequency: f64 = 0;
  private readonly folder: CycleFolder;
  /** A ring of frames for each harmonic. */
  private readonly re: Floats = floats(LOW_HARMONICS * MOST_FRAMES);
  private readonly im: Floats = floats(LOW_HARMONICS * MOST_FRAMES);
  private readonly weights: Floats = floats(LOW_HARMONICS * MOST_FRAMES);
  private readonly noise: StaticArray<f64> = new StaticArray<f64>(LOW_HARMONICS);
  private readonly powers: StaticArray<f64> = new StaticArray<f64>(LOW_HARMONICS);
  private readonly trend: Trend = new Trend();
  private frames: i32 = 0;
  private fewest: i32 = 0;
  private newest: i32 = 0;
  private proposer: i32 = 0;

  constructor(
    private readonly sampleRate: f64,
    readonly nominalHz: f64,
    private readonly spectrum: Spectrum,
  ) {
    this.folder = new CycleFolder(spectrum.cells);
  }

  /** An eager search believes a short clear stretch, taking it for hum that was there before it began. */
  restart(isEager: bool): void {
 this.fewest = isEager ? FEWEST_FRAMES : MOST_FRAMES;
    this.folder.start(this.nominalHz / this.sampleRate);
    this.frames = this.proposer = 0;
  }

  /** Takes in one hop, and tells whether there is hum of at least `leastPower`. */
  process(signal: Floats, count: i32, leastPower: f64, buzzCounts: bool): bool {
    if (this.folder.feed(signal, count)) this.record();
    if (this.frames < this.fewest) return false;
    this.proposer = (this.proposer % (LOW_HARMONICS - 1)) + 1;
    return (
      this.propose(this.proposer) &&
      this.confirm() &&
      2 * total(this.powers, 1) > leastPower &&
      isHum(this.powers, buzzCounts)
    );
  }

  private record(): void {
    const spectrum = this.spectrum;
    spectrum.analyse(this.folder.frame);
    const previous = this.newest;
    this.newest = (previous + 1) % MOST_FRAMES;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const re = spectrum.re[k];
      const im = spectrum.im[k];
      const before = k * MOST_FRAMES + previous;
      const at = k * MOST_FRAMES + this.newest;
      const change = norm(re - this.re[before], im - this.im[before]);
      this.noise[k] = hold(this.frames > 1 ? this.noise[k] : 0, change);
      this.re[at] = re;
      this.im[at] = im;
      this.weights[at] = <f32>(1 / (this.noise[k] + CLEAREST * norm(re, im)));
      // A frame is only as good as the change after it, too; the first has no other.
      this.weights[before] = this.frames > 1 ? min(this.weights[before], this.weights[at]) : this.weights[at];
    }
    this.frames = min(this.frames + 1, MOST_FRAMES);
  }

  private indexOf(k: i32, age: i32): i32 {
    const slot = this.newest - age;
    return k * MOST_FRAMES + (slot < 0 ? slot + MOST_FRAMES : slot);
  }

  /** Sets `frequency` from how harmonic k turns, if it turns evenly. */
  private propose(k: i32): bool {
    let turnRe: f64 = 0;
    let turnIm: f64 = 0;
    let power: f64 = 0;
    for (let age = 1; age < this.frames; age++) {
      const before = this.indexOf(k, age);
      const after = this.indexOf(k, age - 1);
      const weight = <f64>min(this.weights[before], this.weights[after]);
      const re = <f64>this.re[after];
      const im = <f64>this.im[after];
      turnRe += weight * (re * this.re[before] + im * this.im[before]);
      turnIm += weight * (im * this.re[before] - re * this.im[before]);
      power += 0.5 * weight * (norm(re, im) + norm(this.re[before], this.im[before]));
    }
    if (turnRe <= 0 || Math.sqrt(norm(turnRe, turnIm)) <= LEAST_COHERENCE * power) return false;
    this.frequency = this.nominalHz * (1 + Math.atan2(turnIm, turnRe) / (TWO_PI * k));
    if (!this.isInRange()) return false;
    this.fit(k);
    this.frequency += (this.nominalHz * this.trend.rotation) / (TWO_PI * k);
    return true;
  }

  /** Finds the harmonics that are steady at `frequency`, and refines it from them all. */
  private confirm(): bool {
    const trend = this.trend;
    let growth: f64 = 0;
    let growthPrecision = SILENT_POWER;
    let rotation: f64 = 0;
    let rotationPrecision = SILENT_POWER;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      this.fit(k);
      this.powers[k] = trend.power;
      if (trend.power == 0) continue;
      growth += trend.precision * trend.growth;
      growthPrecision += trend.precision;
      rotation += trend.precision * k * trend.rotation;
      rotationPrecision += trend.precision * k * k;
    }
    this.frequency += (this.nominalHz * rotation) / (TWO_PI * rotationPrecision);
    const fade = abs(growth / growthPrecision) + 1 / Math.sqrt(growthPrecision);
    return fade * this.nominalHz < FASTEST_FADE_PER_SECOND && this.isInRange();
  }

  private isInRange(): bool {
    return this.frequency > max(this.nominalHz - CAPTURE_HZ, LOWEST_HZ) && this.frequency < this.nominalHz + CAPTURE_HZ;
  }

  private fit(k: i32): void {
    const frames = this.frames;
    const angle = TWO_PI * k * (this.frequency / this.nominalHz - 1);
    const stepRe = Math.cos(angle);
    const stepIm = Math.sin(angle);
    let turnRe: f64 = 1,
      turnIm: f64 = 0;
    let weights: f64 = 0,
      squaredWeights: f64 = 0,
      ages: f64 = 0,
      squaredAges: f64 = 0,
      power: f64 = 0;
    let meanRe: f64 = 0,
      meanIm: f64 = 0,
      agedRe: f64 = 0,
      agedIm: f64 = 0,
      plainRe: f64 = 0,
      plainIm: f64 = 0;
    for (let age = 0; age < frames; age++) {
      const at = this.indexOf(k, age);
      const weight = <f64>this.weights[at];
      const re = turnRe * this.re[at] - turnIm * this.im[at];
      const im = turnRe * this.im[at] + turnIm * this.re[at];
      weights += weight;
      squaredWeights += weight * weight;
      ages += weight * age;
      squaredAges += weight * age * age;
      power += weight * norm(re, im);
      meanRe += weight * re;
      meanIm += weight * im;
      agedRe += weight * age * re;
      agedIm += weight * age * im;
      plainRe += re;
      plainIm += im;
      const nextRe = turnRe * stepRe - turnIm * stepIm;
      turnIm = turnRe * stepIm + turnIm * stepRe;
      turnRe = nextRe;
    }
    meanRe /= weights;
    meanIm /= weights;
    const steady = norm(meanRe, meanIm) + SILENT_POWER;
    const varying = max(power / weights - steady, 0) + ROUNDING * steady;
    const spread = squaredAges / weights - (ages * ages) / (weights * weights) + ROUNDING;
    const slopeRe = (ages * meanRe - agedRe) / (weights * spread);
    const slopeIm = (ages * meanIm - agedIm) / (weights * spread);
    const heard = (weights * weights) / squaredWeights;
    const shortness = FEWEST_FRAMES / heard;
    const isSteady = steady > varying * max(LONG_STEADINESS, SHORT_STEADINESS * shortness * shortness);
    // Weights must not let a short steady stretch speak for the whole time.
    const lasted = norm(plainRe / frames - meanRe, plainIm / frames - meanIm) < LASTING * steady;
    const trend = this.trend;
    trend.power = isSteady && lasted && 2 * heard > FEWEST_FRAMES ? steady : 0;
    trend.growth = (slopeRe * meanRe + slopeIm * meanIm) / steady;
    trend.rotation = (slopeIm * meanRe - slopeRe * meanIm) / steady;
    trend.precision = (2 * heard * spread * steady) / varying;
  }
}

/** How far from nominal hum is looked for. Grids keep within 0.2 Hz. */
const CAPTURE_HZ: f64 = 0.5;
/** G1, 25 cents sharp. */
const LOWEST_HZ: f64 = 49.7;
const ROUNDING: f64 = 1e-7;
const LASTING: f64 = 0.2;
