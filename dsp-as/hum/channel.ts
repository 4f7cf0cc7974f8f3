import { Floats, LANES, clear, copy, floats } from '../math/vector';
import { DivergenceGuard } from './divergence-guard';
import { MainsClock } from './clock';
import { CycleFolder, CycleSpectrum, subtractCycle } from './cycle';
import { HumHarmonic } from './harmonic';
import { distanceFromMultiple } from './pattern';
import { Phasor, POWER_EPSILON } from './phasor';

/** Harmonics below this number are cancelled: up to 6.3 kHz at 50 Hz, and 7.6 kHz at 60 Hz. */
export const HARMONICS: i32 = 128;

/** A harmonic 35 dB below the total does not update the clock: it may be a spurious fit to the clock's own error. */
const MIN_CLOCK_POWER_RATIO: f64 = 3e-4;
/** The highest harmonic, in cycles per sample: below Nyquist, with a margin for drift. */
const HIGHEST_LINE: f64 = 0.49;
/** The hum has stopped once its total power is 15 dB below its recent peak. */
const STOPPED_POWER_RATIO: f64 = 0.03;
/** That peak decays by 2 dB a second. */
const PEAK_DECAY: f64 = 0.99;
/** A partial this near a harmonic could pass for it. */
const NEAR_HZ: f64 = 2;

/** The hum in one channel: its harmonics, and the waveform that they add up to. */
export class HumChannel {
  readonly folder: CycleFolder;
  readonly guard: DivergenceGuard = new DivergenceGuard();
  /** Whether a waveform is being subtracted. */
  cancelling: bool = false;
  /** The sum of the lines' |amplitude|², which is half their power. */
  power: f64 = 0;
  private readonly lines: StaticArray<HumHarmonic> = new StaticArray<HumHarmonic>(HARMONICS);
  private readonly phasor: Phasor = new Phasor();
  private waveform: Floats;
  private fading: Floats;
  private isFading: bool = false;
  private count: i32 = 0;
  private peakPower: f64 = 0;

  constructor(
    private readonly spectrum: CycleSpectrum,
    private readonly clock: MainsClock,
  ) {
    this.folder = new CycleFolder(spectrum.cells);
    this.waveform = floats(spectrum.cells + LANES);
    this.fading = floats(spectrum.cells + LANES);
    for (let k = 1; k < HARMONICS; k++) this.lines[k] = new HumHarmonic(k);
  }

  /** Restarts on a fundamental of `step` cycles per sample. */
  start(step: f64): void {
    this.folder.start(step);
    this.count = min(HARMONICS, <i32>(HIGHEST_LINE / step));
    this.cancelling = this.isFading = false;
    clear(this.waveform);
    this.reinitialise();
  }

  copyFrom(other: HumChannel): void {
    this.folder.copyFrom(other.folder);
    this.count = other.count;
    this.cancelling = other.cancelling;
    this.guard.hasDiverged = other.guard.hasDiverged;
    this.power = other.power;
    this.peakPower = other.peakPower;
    copy(this.waveform, 0, other.waveform, 0, this.waveform.length);
    for (let k = 1; k < this.count; k++) this.lines[k].copyFrom(other.lines[k]);
  }

  /** Cancels the hum in one hop, and returns whether a frame is complete. A new waveform fades in over one hop. */
  process(signal: Floats, hop: i32): bool {
    const phase = this.folder.phase;
    const step = this.folder.step;
    const isReady = this.folder.feed(signal, hop);
    const slope: f32 = this.isFading ? 1 / <f32>hop : 0;
    if (this.isFading) subtractCycle(signal, hop, this.fading, phase, step, 1, -slope);
    if (this.cancelling) subtractCycle(signal, hop, this.waveform, phase, step, this.isFading ? 0 : 1, slope);
    this.isFading = false;
    return isReady;
  }

  observe(): void {
    const spectrum = this.spectrum;
    const phasor = this.phasor;
    spectrum.analyse(this.folder.frame);
    phasor.start(-this.clock.phase);
    for (let k = 1; k < this.count; k++, phasor.next()) {
      const line = this.lines[k];
      line.setInput(spectrum.re[k], spectrum.im[k], phasor);
      if (line.power > MIN_CLOCK_POWER_RATIO * this.power && !this.guard.hasDiverged) line.updateClock(this.clock);
    }
  }

  update(): void {
    const phasor = this.phasor;
    phasor.start(-this.clock.phaseChange);
    for (let k = 1; k < this.count; k++, phasor.next()) this.lines[k].update(phasor);
  }

  /** Decides whether cancelling helps. `noteHz` is a pitch that is not the hum's, or 0. */
  checkDivergence(noteHz: f64): void {
    this.power = 0;
    for (let k = 1; k < this.count; k++) {
      const line = this.lines[k];
      const isUnderNote = noteHz > 0 && distanceFromMultiple(k * this.clock.frequency, noteHz) < NEAR_HZ;
      // Restart a harmonic that has only been observed under the note. One known to be empty stays empty.
      if (isUnderNote && line.power == 0 && !line.isMasked) line.reinitialise();
      this.power += line.power;
    }
    this.peakPower = max(this.power, PEAK_DECAY * this.peakPower + POWER_EPSILON);
    this.guard.check(this.lines);
  }

  /** Whether the hum is still present and the model has not diverged. */
  get hasHum(): bool {
    return this.power > STOPPED_POWER_RATIO * this.peakPower && !this.guard.hasDiverged;
  }

  reinitialise(): void {
    for (let k = 1; k < this.count; k++) this.lines[k].reinitialise();
    this.power = this.peakPower = 0;
    this.guard.reset();
  }

  /** Makes the waveform for when the mains leads the oscillator by `phase`. Call `fadeOut` first. */
  synthesise(phase: f64): void {
    const spectrum = this.spectrum;
    const phasor = this.phasor;
    clear(spectrum.re);
    clear(spectrum.im);
    phasor.start(phase);
    for (let k = 1; k < this.count; k++, phasor.next()) {
      const line = this.lines[k];
      if (line.power == 0) continue;
      spectrum.re[k] = <f32>phasor.rotatedRe(line.re, line.im);
      spectrum.im[k] = <f32>phasor.rotatedIm(line.re, line.im);
    }
    spectrum.synthesise(this.waveform);
    this.cancelling = this.isFading = true;
  }

  fadeOut(): void {
    const last = this.waveform;
    this.waveform = this.fading;
    this.fading = last;
    clear(this.waveform);
    this.isFading = this.cancelling;
    this.cancelling = false;
  }
}
