// AssemblyScript. Exposes the denoiser's kernels one by one, on two arrays that the test fills and reads.
import { BANDS, Bands } from '../../../dsp-as/filters/bands';
import { CombTuner } from '../../../dsp-as/filters/comb-tuner';
import { CombBank } from '../../../dsp-as/filters/comb-bank';
import { decibels, logistic, sine } from '../../../dsp-as/math/approximate';
import { RealFft, Spectrum } from '../../../dsp-as/math/real-fft';
import { addressOf, copy, floats, load4, store4 } from '../../../dsp-as/math/vector';
import { Gru } from '../../../dsp-as/network/gru';
import { Layer } from '../../../dsp-as/network/layer';
import { Weights } from '../../../dsp-as/network/weights';

const CAPACITY: i32 = 1 << 17;
const HOP: i32 = 128;
const input = floats(CAPACITY);
const output = floats(CAPACITY);

export function inputAddress(): usize {
  return addressOf(input, 0);
}

export function outputAddress(): usize {
  return addressOf(output, 0);
}

function spectrumOf(size: i32): Spectrum {
  const spectrum = new Spectrum(size);
  new RealFft(size).forward(input, floats(size).fill(1), spectrum);
  return spectrum;
}

/** Writes the real parts, then from `size` the imaginary ones, then from twice `size` the inverse. */
export function realFft(size: i32): void {
  const spectrum = spectrumOf(size);
  const back = floats(size);
  copy(output, 0, spectrum.re, 0, size / 2 + 1);
  copy(output, size, spectrum.im, 0, size / 2 + 1);
  new RealFft(size).inverse(spectrum, back);
  copy(output, 2 * size, back, 0, size);
}

/** Writes the decibels, logistic and sine of four values. */
export function approximate(): void {
  store4(output, 0, decibels(load4(input, 0)));
  store4(output, 4, logistic(load4(input, 4)));
  store4(output, 8, sine(load4(input, 8)));
}

/** Writes the bands' centres, their densities, and then the first BANDS inputs spread over the bins. */
export function bands(sampleRate: f64, size: i32): void {
  const bands = new Bands(sampleRate, size);
  const sums = floats(BANDS);
  const spread = floats(size);
  bands.gather(spectrumOf(size), sums);
  bands.spread(input, spread);
  copy(output, 0, bands.centres, 0, BANDS + 1);
  copy(output, BANDS + 1, sums, 0, BANDS);
  copy(output, 2 * BANDS + 1, spread, 0, size);
}

/** The weights lie in the second half of `input`. */
function stored(): Weights {
  return new Weights(addressOf(input, CAPACITY / 2));
}

export function layer(rows: i32, inputs: i32, outputs: i32): void {
  copy(output, 0, new Layer(rows, inputs, outputs, stored()).apply(input), 0, rows * outputs);
}

/** Takes `steps` steps on the same input, and writes the state. */
export function gru(rows: i32, inputs: i32, size: i32, steps: i32): void {
  const unit = new Gru(rows, inputs, size, stored());
  for (let step = 0; step < steps; step++) copy(output, 0, unit.apply(input), 0, rows * size);
}

/** Combs `hops` hops at 48 kHz in `speech` mode. The pitch changes to `laterHz` half-way. `snr` is that of every band. */
export function comb(hops: i32, type: i32, bandwidthHz: f32, hz: f32, laterHz: f32, snr: f32): void {
  const tuner = new CombTuner(48000, HOP / 48000.0);
  tuner.type = type;
  tuner.bandwidthHz = bandwidthHz;
  const bank = new CombBank(tuner.teeth);
  const samples = floats(HOP);
  const power = floats(BANDS).fill(snr + 1);
  const noise = floats(BANDS).fill(1);
  for (let hop = 0; hop < hops; hop++) {
    tuner.update(hop < hops / 2 ? hz : laterHz, 0, power, noise);
    copy(samples, 0, input, hop * HOP, HOP);
    bank.process(samples, output, hop * HOP);
  }
}
