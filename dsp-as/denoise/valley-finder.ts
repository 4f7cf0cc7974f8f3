import { RealFft, Spectrum } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Channels, Floats, LANES, channelsOf, clear, copy, floats, load4, mulAdd, sumLanes } from '../math/vector';
import { BANDS, SILENT_DENSITY } from './bands';
import { FRAME_HOPS } from './framing';

/** The sound is thinned to about this rate, where the FFT spans a third of a second and parts the partials of A0. */
const THINNED_RATE: f64 = 12000;
const SIZE: i32 = 4096;
/** New samples between two looks. */
const STEP: i32 = SIZE / 4;
/** Valleys are sought up to this share of the thinned rate. Higher bands take the last one found. */
const TOP_SHARE: f32 = 0.4;
/** A cell is the mean power of four bins. In noise alone the least of m cells is DEPTH·m^0.42 times too low. */
const DEPTH: f64 = 1.8;
const DEPTH_EXPONENT: f64 = 0.42;
/** A valley is one chance draw, so the ceiling is set this far above it: 3 dB. */
const HEADROOM: f64 = 2;
/**
 * Notes that come and go within the window smear into the valleys. So the ceiling rises only when less
 * than the first share of the spectrum has changed since the last look, or the valleys hold the second.
 */
const STEADY_CHANGE: f32 = 0.12;
const NOISY_SHARE: f32 = 0.8;

/**
 * Finds the noise between the partials of whatever is playing, from a long spectrum. Noise fills those
 * valleys and notes do not, however long they are held and however many sound at once, so the
 * valleys' level is a ceiling on the noise.
 */
export class ValleyFinder {
  /** A density for each band. Until the first long window is full, nothing counts as noise. */
  readonly ceiling: Floats = floats(BANDS);
  private readonly fft: RealFft = new RealFft(SIZE);
  private readonly spectrum: Spectrum = new Spectrum(SIZE);
  private readonly window: Floats = floats(SIZE);
  private readonly cells: Floats = floats(SIZE / 2 / LANES);
  private readonly lastCells: Floats = floats(SIZE / 2 / LANES);
  private readonly valleys: Floats = floats(BANDS);
  /** Each channel's thinned sound. It runs on past SIZE until the next look. */
  private readonly pasts: Channels;
  /** Each band's first cell, and what its least cell is multiplied by. */
  private readonly firstCell: StaticArray<i32> = new StaticArray<i32>(BANDS + 1);
  private readonly bias: Floats = floats(BANDS);
  private readonly factor: i32;
  private soughtBands: i32 = 0;
  /** Input samples taken in since the start of `pasts`. */
  private taken: i32 = 0;
  private hasCells: bool = false;

  constructor(sampleRate: f64, hop: i32, maxChannels: i32, centres: Floats) {
    const factor = max(1, <i32>nearest(sampleRate / THINNED_RATE));
    this.factor = factor;
    this.pasts = channelsOf(maxChannels, SIZE + FRAME_HOPS * hop);
    const rate = sampleRate / factor;
    // A Hann window, scaled so that a cell is a power density.
    const scale = Math.sqrt(2 / (0.375 * SIZE * rate * LANES)) / factor;
    for (let i = 0; i < SIZE; i++) this.window[i] = <f32>(scale * (0.5 - 0.5 * Math.cos((TWO_PI * i) / SIZE)));
    for (let band = 0; band <= BANDS; band++)
      this.firstCell[band] = <i32>((<f64>centres[band] * SIZE) / (rate * LANES));
    for (let band = 0; centres[band + 1] < TOP_SHARE * <f32>rate; this.soughtBands = ++band) {
      const cells = this.firstCell[band + 1] - this.firstCell[max(band - 1, 0)];
      this.bias[band] = <f32>(HEADROOM * DEPTH * Math.exp(DEPTH_EXPONENT * Math.log(cells)));
    }
    this.reset();
  }

  /** Takes in a hop. */
  push(input: Channels, channels: i32): void {
    const factor = this.factor;
    for (let c = 0; c < channels; c++) {
      const samples = input[c];
      const past = this.pasts[c];
      for (
        let i = 0, at = this.taken / factor, end = factor - (this.taken % factor);
        i < samples.length;
        end += factor
      ) {
        let sum = past[at];
        for (const stop = min(end, samples.length); i < stop; i++) sum += samples[i];
        past[at++] = sum;
      }
    }
    this.taken += input[0].length;
  }

  /** Does the next half of a look, if one is due. Call it once a frame, in the hop that has time to spare. */
  look(channels: i32): void {
    if (this.hasCells) this.seek();
    else if (this.taken >= SIZE * this.factor) this.transform(channels);
  }

  reset(): void {
    for (let c = 0; c < this.pasts.length; c++) clear(this.pasts[c]);
    this.ceiling.fill(SILENT_DENSITY);
    this.taken = 0;
    this.hasCells = false;
  }

  splitMono(): void {
    copy(this.pasts[1], 0, this.pasts[0], 0, this.pasts[0].length);
  }

  private transform(channels: i32): void {
    const re = this.spectrum.re;
    const im = this.spectrum.im;
    const cells = this.cells;
    copy(this.lastCells, 0, cells, 0, cells.length);
    clear(cells);
    for (let c = 0; c < channels; c++) {
      const past = this.pasts[c];
      this.fft.forward(past, this.window, this.spectrum);
      for (let cell = 0, bin = 0; cell < cells.length; cell++, bin += LANES) {
        cells[cell] += sumLanes(mulAdd(load4(re, bin), load4(re, bin), load4(im, bin), load4(im, bin))) / <f32>channels;
      }
      copy(past, 0, past, STEP, past.length - STEP);
      past.fill(0, past.length - STEP);
    }
    this.taken -= STEP * this.factor;
    this.hasCells = true;
  }

  /** Moves each band's ceiling half of the way, in dB, to its valley. */
  private seek(): void {
    const valleys = this.valleys;
    let valleyPower: f32 = 0;
    for (let band = 0; band < this.soughtBands; band++) {
      const from = this.firstCell[max(band - 1, 0)];
      const to = this.firstCell[band + 1];
      let least = this.cells[from];
      for (let cell = from + 1; cell < to; cell++) least = min(least, this.cells[cell]);
      valleys[band] = least * this.bias[band] + SILENT_DENSITY;
      valleyPower += (valleys[band] * <f32>(to - from)) / 2;
    }
    valleys.fill(valleys[this.soughtBands - 1], this.soughtBands);
    const mayRise = this.isTrusted(valleyPower);
    for (let band = 0; band < BANDS; band++) {
      const ceiling = this.ceiling[band];
      const moved = ceiling > SILENT_DENSITY ? sqrt(ceiling) * sqrt(valleys[band]) : valleys[band];
      if (mayRise || moved < ceiling) this.ceiling[band] = moved;
    }
    this.hasCells = false;
  }

  private isTrusted(valleyPower: f32): bool {
    let power: f32 = 0;
    let change: f32 = 0;
    for (let cell = 0; cell < this.firstCell[this.soughtBands]; cell++) {
      power += this.cells[cell];
      change += abs(this.cells[cell] - this.lastCells[cell]) / 2;
    }
    return change < STEADY_CHANGE * power || valleyPower > NOISY_SHARE * power;
  }
}
