import { Floats, LANES, clear, copy, floats } from '../../math/vector';
import { Audit } from './audit';
import { MainsClock } from './clock';
import { CycleFolder, Spectrum, subtractCycle } from './cycle';
import { Line } from './line';
import { FAINT_SHARE, LOW_HARMONICS, SILENT_POWER, distanceFromMultiple, isHum, total } from './pattern';

/** Harmonics below this number are cancelled: up to 6.3 kHz at 50 Hz, and 7.6 kHz at 60 Hz. */
export const HARMONICS: i32 = 128;

/** The hum has changed if it is steadily 20 dB or more from the model. */
const CHANGED_SHARE: f64 = 0.01;
const SEVERAL_LINES: i32 = 3;
/** Lines that add up to 15 dB less than the hum lately was are only what it left behind. */
const REMNANT_SHARE: f64 = 0.03;
/** That memory fades by 2 dB a second. */
const PEAK_MEMORY: f64 = 0.99;
/** A partial this near a harmonic could pass for it. */
const NEAR_HZ: f64 = 2;

/** Steps through e^(jk·angle) for k = 1, 2, … */
class Turns {
  cos: f64 = 1;
  sin: f64 = 0;
  private stepCos: f64 = 1;
  private stepSin: f64 = 0;

  start(angle: f64): void {
    this.cos = this.stepCos = Math.cos(angle);
    this.sin = this.stepSin = Math.sin(angle);
  }

  next(): void {
    const cos = this.cos * this.stepCos - this.sin * this.stepSin;
    this.sin = this.cos * this.stepSin + this.sin * this.stepCos;
    this.cos = cos;
  }
}

/** The hum in one channel: its harmonics, and the waveform that they add up to. */
export class HumChannel {
  readonly folder: CycleFolder;
  readonly audit: Audit = new Audit();
  /** Whether a waveform is being subtracted. */
  cancelling: bool = false;
  private readonly lines: StaticArray<Line> = new StaticArray<Line>(HARMONICS);
  private readonly discrepancies: StaticArray<f64> = new StaticArray<f64>(LOW_HARMONICS);
  private readonly turns: Turns = new Turns();
  private waveform: Floats;
  private fading: Floats;
  private isFading: bool = false;
  private count: i32 = 0;
  private power: f64 = 0;
  private peakPower: f64 = 0;

  constructor(
    private readonly spectrum: Spectrum,
    private readonly clock: MainsClock,
  ) {
    this.folder = new CycleFolder(spectrum.cells);
    this.waveform = floats(spectrum.cells + LANES);
    this.fading = floats(spectrum.cells + LANES);
    for (let k = 1; k < HARMONICS; k++) this.lines[k] = new Line(k);
  }

  /** Starts afresh, on a fundamental of `step` cycles a sample. */
  start(step: f64): void {
    this.folder.start(step);
    this.count = min(HARMONICS, <i32>(0.49 / step));
    this.cancelling = this.isFading = false;
    clear(this.waveform);
this.peakPower = 0;
    this.forget();
this.restartFits(this.count);
  }

  copyFrom(other: HumChannel): void {
    this.folder.copyFrom(other.folder);
    this.count = other.count;
    this.cancelling = other.cancelling;
    this.audit.isHarmful = other.audit.isHarmful;
    this.power = other.power;
 this.peakPower = other.peakPower;
    copy(this.waveform, 0, other.waveform, 0, this.waveform.length);
    for (let k = 1; k < this.count; k++) this.lines[k].copyFrom(other.lines[k]);
  }

  /** Takes the hum out of a hop, and tells whether that ended a frame. A new waveform fades in over one hop. */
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
    const turns = this.turns;
    spectrum.analyse(this.folder.frame);
    turns.start(-this.clock.phase);
    for (let k = 1; k < this.count; k++, turns.next()) {
      const re = <f64>spectrum.re[k];
      const im = <f64>spectrum.im[k];
      const line = this.lines[k];
 line.take(turns.cos * re - turns.sin * im, turns.cos * im + turns.sin * re);
 if (line.admitted && !this.audit.isHarmful) line.inform(this.clock, this.power);
    }
  }

  learn(): void {
    const turns = this.turns;
    turns.start(-this.clock.phaseChange);
    for (let k = 1; k < this.count; k++, turns.next()) this.lines[k].learn(turns.cos, turns.sin, this.clock);
  }

  /** Decides which lines are hum, and whether cancelling them helps. `noteHz` is a pitch that is not the hum's, or 0. */
  review(noteHz: f64): void {
    const lines = this.lines;
    if (this.hasChanged()) this.forget();
    let power: f64 = 0;
    for (let k = 1; k < this.count; k++) {
      lines[k].review(noteHz > 0 && distanceFromMultiple(k * this.clock.frequency, noteHz) < NEAR_HZ);
      power += lines[k].power;
    }
    this.power = power;
    this.peakPower = max(power, PEAK_MEMORY * this.peakPower + SILENT_POWER);
    this.audit.check(lines);
    if (this.audit.hasJumped) this.restartFits(LOW_HARMONICS);
  }

  /** Makes the waveform for when the mains leads the oscillator by `phase`. */
  synthesise(phase: f64): void {
    this.fadeOut();
    if (this.power <= REMNANT_SHARE * this.peakPower || this.audit.isHarmful) return;
    const spectrum = this.spectrum;
    const turns = this.turns;
    clear(spectrum.re);
    clear(spectrum.im);
    turns.start(phase);
    for (let k = 1; k < this.count; k++, turns.next()) {
      const line = this.lines[k];
      spectrum.re[k] = <f32>(turns.cos * line.re - turns.sin * line.im);
      spectrum.im[k] = <f32>(turns.cos * line.im + turns.sin * line.re);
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

  /** Whether the hum itself is different. A note moves one line steadily at most, or the multiples of one. */
  private hasChanged(): bool {
    const discrepancies = this.discrepancies;
    let changedLines = 0;
    let majority: f64 = 0;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const line = this.lines[k];
      const isChanged = (discrepancies[k] = line.discrepancy) > FAINT_SHARE * this.power;
      changedLines += <i32>isChanged;
      majority += (isChanged ? 1 : -1) * Math.sqrt(line.power);
    }
    return (
      this.power > 0 &&
      (majority > 0 || changedLines >= SEVERAL_LINES) &&
      total(discrepancies, 1) > CHANGED_SHARE * this.power &&
      isHum(discrepancies, false)
    );
  }

  private forget(): void {
    for (let k = 1; k < this.count; k++) this.lines[k].forget();
    this.power = 0;
this.audit.reset();
  }

  private restartFits(count: i32): void {
    for (let k = 1; k < count; k++) this.lines[k].fit.restart();
  }
}
