import { TWO_PI } from '../math/scalar';
import { Floats } from '../math/vector';
import { CycleFolder, CycleSpectrum } from './cycle';
import { MIN_FRAMES, LineHistory, MAX_FRAMES } from './history';
import { FAINT_FRACTION, LOW_HARMONICS, isHum, total } from './pattern';
import { POWER_EPSILON } from './phasor';

/** The capture range about the nominal frequency. */
const CAPTURE_HZ: f64 = 0.5;
/** Nothing lower is taken for hum: this is G1, 25 cents sharp. */
const LOWEST_HZ: f64 = 49.7;
/** 2 dB a second. Lines that fade or swell faster are an instrument's. */
const FASTEST_FADE_PER_SECOND: f64 = 0.25;

/**
 * Searches one channel for steady harmonics of one nominal mains frequency. In each hop one harmonic, in rotation,
 * gives a candidate frequency, and the others are tested against it.
 */
export class HumSearch {
  /** What was last found: its frequency in Hz, and its mean square. */
  frequency: f64 = 0;
  power: f64 = 0;
  /** Whether that was a buzz, with no lines but the multiples of one harmonic. */
  isBuzz: bool = false;
  private readonly folder: CycleFolder;
  private readonly lines: StaticArray<LineHistory> = new StaticArray<LineHistory>(LOW_HARMONICS);
  private readonly powers: StaticArray<f64> = new StaticArray<f64>(LOW_HARMONICS);
  private framesNeeded: i32 = 0;
  private proposer: i32 = 0;

  constructor(
    private readonly sampleRate: f64,
    readonly nominalHz: f64,
    private readonly spectrum: CycleSpectrum,
  ) {
    this.folder = new CycleFolder(spectrum.cells);
    for (let k = 1; k < LOW_HARMONICS; k++) this.lines[k] = new LineHistory();
  }

  /** At the start of a stream a short, clean run of frames is enough, since the hum may already have been there. */
  restart(isStreamStart: bool): void {
    this.folder.start(this.nominalHz / this.sampleRate);
    this.framesNeeded = isStreamStart ? MIN_FRAMES : MAX_FRAMES;
    this.proposer = 0;
    for (let k = 1; k < LOW_HARMONICS; k++) this.lines[k].frames = 0;
  }

  /** Takes one hop, and returns whether there is hum above `minPower`. */
  process(signal: Floats, minPower: f64, acceptsBuzz: bool): bool {
    if (this.folder.feed(signal, signal.length)) {
      const spectrum = this.spectrum;
      spectrum.analyse(this.folder.frame);
      for (let k = 1; k < LOW_HARMONICS; k++) this.lines[k].add(spectrum.re[k], spectrum.im[k]);
    }
    if (this.lines[1].frames < this.framesNeeded) return false;
    // Once the history is full, the search runs in only a quarter of the hops, to save time.
    const period = (this.lines[1].frames < MAX_FRAMES ? 1 : 4) * (LOW_HARMONICS - 1);
    this.proposer = (this.proposer % period) + 1;
    if (this.proposer >= LOW_HARMONICS || !this.propose(this.proposer) || !this.confirm()) return false;
    this.isBuzz = !isHum(this.powers, false);
    this.power = 2 * total(this.powers, 1);
    return this.power > minPower && isHum(this.powers, acceptsBuzz);
  }

  private propose(k: i32): bool {
    const line = this.lines[k];
    const angle = line.phaseAdvance();
    this.frequency = this.nominalHz + this.toHz(angle / k);
    if (!this.isInRange()) return false;
    line.fit(angle);
    this.frequency += this.toHz(line.rotation / k);
    return true;
  }

  /** Finds the harmonics that are steady at `frequency`, and refines it from them all. */
  private confirm(): bool {
    const angle = TWO_PI * (this.frequency / this.nominalHz - 1);
    for (let k = 1; k < LOW_HARMONICS; k++) {
      this.lines[k].fit(k * angle);
      this.powers[k] = this.lines[k].power;
    }
    // Skip faint lines: leakage from a strong line has so little variance that it would dominate the weighted mean.
    const faint = FAINT_FRACTION * total(this.powers, 1);
    let growth: f64 = 0;
    let growthPrecision = POWER_EPSILON;
    let rotation: f64 = 0;
    let rotationPrecision = POWER_EPSILON;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const line = this.lines[k];
      if (line.power <= faint) continue;
      growth += line.precision * line.growth;
      growthPrecision += line.precision;
      rotation += line.precision * k * line.rotation;
      rotationPrecision += line.precision * k * k;
    }
    this.frequency += this.toHz(rotation / rotationPrecision);
    const fade = abs(growth / growthPrecision) + 1 / Math.sqrt(growthPrecision);
    return fade * this.nominalHz < FASTEST_FADE_PER_SECOND && this.isInRange();
  }

  private toHz(radiansPerFrame: f64): f64 {
    return (this.nominalHz * radiansPerFrame) / TWO_PI;
  }

  private isInRange(): bool {
    return this.frequency > LOWEST_HZ && abs(this.frequency - this.nominalHz) < CAPTURE_HZ;
  }
}
