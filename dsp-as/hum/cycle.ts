// Period-synchronous analysis and synthesis, through a wavetable of one mains cycle. Samples are resampled onto the
// table and back by a cubic B-spline, so the cost does not depend on the number of harmonics.
import { Fft } from '../math/fft';
import { Floats, LANES, add, clear, copy, floats, load4, mul, splat, store4, sub, sumLanes } from '../math/vector';

/** A table holds this many cells for each harmonic, which keeps the spline's images 38 dB down at the highest. */
const CELLS_PER_HARMONIC: i32 = 4;

/** The weights of four cells for a point `fraction` of the way from the second to the third. */
function spline(fraction: f32): v128 {
  const t = splat(fraction);
  const cubic = add(mul(t, f32x4(-1.0 / 6, 0.5, -0.5, 1.0 / 6)), f32x4(0.5, -1, 0.5, 0));
  return add(mul(t, add(mul(t, cubic), f32x4(-0.5, 0, 0.5, 0))), f32x4(1.0 / 6, 2.0 / 3, 1.0 / 6, 0));
}

/** One cycle's harmonics as complex amplitudes, by harmonic number. A harmonic's power is twice its |amplitude|². */
export class CycleSpectrum {
  readonly cells: i32;
  readonly re: Floats;
  readonly im: Floats;
  private readonly fft: Fft;
  /** Undoes the spline's droop. */
  private readonly droopCompensation: Floats;

  constructor(harmonics: i32) {
    const cells = CELLS_PER_HARMONIC * harmonics;
    this.cells = cells;
    this.re = floats(cells);
    this.im = floats(cells);
    this.fft = new Fft(cells);
    this.droopCompensation = floats(harmonics);
    for (let k = 1; k < harmonics; k++) {
      const angle = (Math.PI * k) / cells;
      const droop = Math.sin(angle) / angle;
      this.droopCompensation[k] = <f32>(1 / (droop * droop * droop * droop));
    }
  }

  analyse(frame: Floats): void {
    copy(this.re, 0, frame, 0, this.cells);
    clear(this.im);
    this.fft.transform(this.re, this.im);
    this.scale(1);
  }

  /** Fills a table from the amplitudes, and overwrites them. */
  synthesise(table: Floats): void {
    this.scale(2);
    this.fft.transform(this.im, this.re);
    copy(table, 0, this.re, 0, this.cells);
    store4(table, this.cells, load4(table, 0));
  }

  private scale(factor: f32): void {
    for (let k = 0; k < this.droopCompensation.length; k += LANES) {
      const gain = mul(splat(factor), load4(this.droopCompensation, k));
      store4(this.re, k, mul(gain, load4(this.re, k)));
      store4(this.im, k, mul(gain, load4(this.im, k)));
    }
  }
}

/**
 * Folds a signal onto the cycle of an oscillator. Each cycle ends a frame: the last two cycles under a
 * triangular window, which has a double zero at every other harmonic.
 */
export class CycleFolder {
  readonly frame: Floats;
  /** In cycles, from 0 to 1. */
  phase: f64 = 0;
  /** In cycles a sample. */
  step: f64 = 0;
  /** The step of the last whole cycle. */
  lastStep: f64 = 0;
  /** The step that the next cycle will have. */
  nextStep: f64 = 0;
  private readonly table: Floats;
  private readonly rising: Floats;
  private primed: bool = false;

  constructor(private readonly cells: i32) {
    this.frame = floats(cells + LANES);
    this.table = floats(cells + LANES);
    this.rising = floats(cells + LANES);
  }

  start(step: f64): void {
    this.phase = 0;
    this.step = this.nextStep = step;
    this.primed = false;
    clear(this.table);
  }

  copyFrom(other: CycleFolder): void {
    this.phase = other.phase;
    this.step = other.step;
    this.lastStep = other.lastStep;
    this.nextStep = other.nextStep;
    this.primed = other.primed;
    copy(this.frame, 0, other.frame, 0, this.cells);
    copy(this.table, 0, other.table, 0, this.table.length);
    copy(this.rising, 0, other.rising, 0, this.table.length);
  }

  /** Takes less than a cycle of samples, and returns whether a new frame is ready. */
  feed(signal: Floats, count: i32): bool {
    const left = <i32>ceil((1 - this.phase) / this.step);
    this.spread(signal, 0, min(left, count));
    if (left > count) return false;
    const ready = this.primed;
    this.endCycle();
    this.spread(signal, left, count);
    return ready;
  }

  /** The four cells under the spline stay in a register, since loading what overlaps a fresh store stalls the processor. */
  private spread(signal: Floats, from: i32, to: i32): void {
    const table = this.table;
    const stride = this.step * this.cells;
    let cell = <i32>(this.phase * this.cells);
    let fraction = this.phase * this.cells - cell;
    let sums = splat(0);
    for (let i = from; i < to; i++, fraction += stride) {
      for (; fraction >= 1; fraction--, cell++) {
        table[cell] += f32x4.extract_lane(sums, 0);
        sums = v128.shuffle<f32>(sums, splat(0), 1, 2, 3, 4);
      }
      sums = add(sums, mul(splat(signal[i]), spline(<f32>fraction)));
    }
    store4(table, cell, add(load4(table, cell), sums));
    this.phase += (to - from) * this.step;
  }

  private endCycle(): void {
    const frame = this.frame;
    const cellWidth = splat(1 / <f32>this.cells);
    for (let i = 0; i < frame.length; i += LANES) {
      const cycle = mul(splat(<f32>this.step), load4(this.table, i));
      const rising = mul(cycle, mul(cellWidth, add(splat(<f32>i), f32x4(-1, 0, 1, 2))));
      store4(frame, i, add(load4(this.rising, i), sub(cycle, rising)));
      store4(this.rising, i, rising);
    }
    store4(frame, 0, add(load4(frame, 0), load4(frame, this.cells)));
    clear(this.table);
    this.primed = true;
    this.phase = (max(0, this.phase - 1) * this.nextStep) / this.step;
    this.lastStep = this.step;
    this.step = this.nextStep;
  }
}

/** Subtracts a table's waveform from `count` samples, at a gain that starts at `gain` and moves by `slope` a sample. */
export function subtractCycle(
  signal: Floats,
  count: i32,
  table: Floats,
  phase: f64,
  step: f64,
  gain: f32,
  slope: f32,
): void {
  const cells = table.length - LANES;
  const stride = step * cells;
  let position = phase * cells;
  for (let i = 0; i < count; i++, position += stride, gain += slope) {
    const cell = <i32>position;
    signal[i] -= gain * sumLanes(mul(load4(table, cell & (cells - 1)), spline(<f32>(position - cell))));
  }
}
