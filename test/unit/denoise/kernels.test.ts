// The denoiser's units against plain reference versions, and the comb against Nishi's theory.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileProbe } from '../../support/probe.js';
import { decibels, power, seeded, steepest, tone, whiteNoise } from '../../support/signals.js';

const newProbe = await compileProbe('test/unit/denoise/probe.ts');
const CAPACITY = 1 << 17;

function probe(samples: ArrayLike<number>) {
  const { call, floats } = newProbe();
  floats(call.inputAddress(), CAPACITY).set(samples);
  return { call, output: floats(call.outputAddress(), CAPACITY) };
}

const largestGap = (actual: ArrayLike<number>, expected: ArrayLike<number>) =>
  Array.from(expected).reduce((most, value, i) => Math.max(most, Math.abs(actual[i] - value)), 0);

const logistic = (x: number) => 1 / (1 + Math.exp(-x));

function dft(samples: Float32Array) {
  const bins = Array.from({ length: samples.length / 2 + 1 }, (_, k) => (-2 * Math.PI * k) / samples.length);
  const along = (wave: (angle: number) => number) =>
    bins.map((step) => samples.reduce((total, value, n) => total + value * wave(step * n), 0));
  return { re: along(Math.cos), im: along(Math.sin) };
}

test.each([32, 256, 352, 512, 576, 768, 1024, 1408, 1536])(
  'the real FFT of %i samples is the DFT, and its inverse undoes it',
  (size) => {
    const samples = whiteNoise(size, 1, size);
    const { call, output } = probe(samples);
    call.realFft(size);
    const { re, im } = dft(samples);
    expect(largestGap(output, re)).toBeLessThan(1e-4);
    expect(largestGap(output.subarray(size), im)).toBeLessThan(1e-4);
    const back = output.subarray(2 * size, 3 * size).map((value) => value / (size / 2));
    expect(largestGap(back, samples)).toBeLessThan(1e-5);
  },
);

test('the approximate functions keep their stated precision', () => {
  const { call, floats } = newProbe();
  const [input, output] = [floats(call.inputAddress(), 12), floats(call.outputAddress(), 12)];
  const within = (limit: number) => fc.double({ min: -limit, max: limit, noNaN: true });
  const holds = fc.property(within(300), within(19), within(Math.PI / 2), (db, x, angle) => {
    [input[0], input[4], input[8]] = [10 ** (db / 10), x, angle];
    call.approximate();
    expect(Math.abs(output[0] - db)).toBeLessThan(0.03);
    expect(Math.abs(output[4] / logistic(x) - 1)).toBeLessThan(2e-4);
    expect(Math.abs(output[8] - Math.sin(angle))).toBeLessThan(3e-7);
  });
  fc.assert(holds, { seed: 1, numRuns: 500 });
});

test.each([
  [8000, 256],
  [44100, 1024],
  [96000, 2048],
])('at %i Hz the bands are triangles between their centres', (rate, size) => {
  const samples = whiteNoise(size, 1);
  const { call, output } = probe(samples);
  call.bands(rate, size);
  const { re, im } = dft(samples);
  const triangle = (band: number, bin: number) => {
    const offset = (bin * rate) / size - output[band];
    return Math.max(0, 1 - offset / (output[band + (offset < 0 ? -1 : 1)] - output[band]));
  };
  const over = (count: number, term: (i: number) => number) =>
    Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b);
  for (let band = 0; band < 48; band++) {
    const weight = over(re.length, (bin) => triangle(band, bin));
    const mean = over(re.length, (bin) => triangle(band, bin) * (re[bin] ** 2 + im[bin] ** 2)) / (weight || 1);
    expect(output[49 + band]).toBeCloseTo((2 * mean) / rate, 4);
  }
  const spread = re.map((_, bin) =>
    (bin * rate) / size > output[47] ? samples[47] : over(48, (band) => samples[band] * triangle(band, bin)),
  );
  expect(largestGap(output.subarray(97), spread)).toBeLessThan(1e-4);
});

/** Random layers of the given shapes, as plain functions of a row and its number, and a probe that holds them. */
function storedLayers(input: Float32Array, rows: number, shapes: [inputs: number, outputs: number][]) {
  const { uniform } = seeded(2);
  const bytes: number[] = [];
  const layers = shapes.map(([inputs, outputs]) => {
    const random = (count: number, make: () => number) => Array.from({ length: count }, make);
    const weights = Array.from({ length: outputs }, () => random(inputs, () => Math.round(254 * uniform() - 127)));
    const [steps, biases] = [random(outputs, () => uniform() / 300), random(rows * outputs, () => uniform() - 0.5)];
    for (let first = 0; first < outputs; first += 8) {
      for (let i = 0; i < inputs; i += 2)
        bytes.push(...weights.slice(first, first + 8).flatMap((w) => w.slice(i, i + 2)));
    }
    bytes.push(...new Int8Array(Float32Array.of(...steps, ...biases).buffer));
    return (values: ArrayLike<number>, row: number) =>
      weights.map((w, o) => biases[row * outputs + o] + steps[o] * w.reduce((total, x, i) => total + x * values[i], 0));
  });
  const memory = new Float32Array(CAPACITY);
  memory.set(input);
  new Int8Array(memory.buffer, 2 * CAPACITY).set(bytes);
  const { call, output } = probe(memory);
  return { layers, call, output };
}

describe.each([
  [1, 96, 24],
  [12, 8, 48],
  [4, 56, 8],
])('with %i rows of %i inputs and %i outputs', (rows, inputs, size) => {
  const input = whiteNoise(rows * inputs, 2).map((value) => Math.round(512 * value) / 512);
  const eachRow = (make: (values: Float32Array, row: number) => number[]) =>
    Array.from({ length: rows }, (_, row) => make(input.subarray(row * inputs), row)).flat();

  test('a quantised layer matches a scalar reference', () => {
    const { layers, call, output } = storedLayers(input, rows, [[inputs, size]]);
    call.layer(rows, inputs, size);
    expect(largestGap(output, eachRow(layers[0]))).toBeLessThan(1e-5);
  });

  test('a GRU follows its equations', () => {
    const { layers, call, output } = storedLayers(input, 1, [
      [inputs, 3 * size],
      [size, 3 * size],
    ]);
    call.gru(rows, inputs, size, 5);
    const expected = eachRow((values) => {
      let state = Array<number>(size).fill(0);
      for (let step = 0; step < 5; step++) {
        const [fresh, held] = [layers[0](values, 0), layers[1](state, 0)];
        state = state.map((old, i) => {
          const [reset, update] = [i, size + i].map((at) => logistic(fresh[at] + held[at]));
          return old + update * (Math.tanh((fresh[2 * size + i] + reset * held[2 * size + i]) / 2) - old);
        });
      }
      return state;
    });
    expect(largestGap(output, expected)).toBeLessThan(0.002);
  });
});

describe('the comb', () => {
  const [ADAPTIVE, CONSTANT_BW, CONSTANT_Q, COMPOSITE] = [0, 1, 2, 3];
  const HOPS = 750;
  const PITCH = 600;

  function combed(
    samples: Float32Array,
    type: number,
    bandwidth: number,
    { hz = PITCH, laterHz = hz, snr = 1e4 }: Record<string, number> = {},
  ) {
    const { call, output } = probe(samples);
    call.comb(HOPS, type, bandwidth, hz, laterHz, snr);
    return output.slice(0, samples.length);
  }

  /** The steady gain in dB at one frequency. */
  function gainAt(hz: number, type: number, bandwidth: number, snr?: number) {
    const sine = tone({ hz, seconds: 2, partials: [1] });
    const output = combed(sine, type, bandwidth, snr === undefined ? {} : { snr });
    return decibels(power(output.subarray(48000)) / power(sine.subarray(48000)));
  }

  test.each([
    ['constant-BW', CONSTANT_BW, () => 1],
    ['constant-Q', CONSTANT_Q, (n: number) => n],
    ['composite', COMPOSITE, (n: number) => Math.hypot(4, n) / Math.hypot(4, 1)],
  ])('%s has gain 1 at each harmonic, and −3 dB at the width that theory gives', (_, type, widening) => {
    for (let n = 1; n <= 8; n++) {
      const half = (6 * widening(n)) / 2;
      expect(Math.abs(gainAt(n * PITCH, type, 6))).toBeLessThan(0.01);
      expect(Math.abs(gainAt(n * PITCH, type, 200))).toBeLessThan(0.01);
      // The neighbouring teeth tilt each one a little, so the two edges are averaged.
      expect((gainAt(n * PITCH - half, type, 6) + gainAt(n * PITCH + half, type, 6)) / 2).toBeCloseTo(-3.01, 1);
    }
    expect(gainAt(2.5 * PITCH, type, 6)).toBeLessThan(-25);
  });

  test('the first tooth is `bandwidth` wide, whatever the type, for any width up to the pitch', () => {
    /** Where the gain falls through −3 dB, going from the pitch towards `limit`. */
    function edge(type: number, bandwidth: number, pitch: number, limit: number) {
      const passes = (hz: number) => {
        const output = combed(tone({ hz, seconds: 2, partials: [1] }), type, bandwidth, { hz: pitch });
        return power(output.subarray(48000)) > 0.25;
      };
      let [inside, step] = [pitch, (limit - pitch) / 4];
      for (let halving = 0; halving < 7; halving++, step /= 2) {
        for (let tries = 0; tries < (halving ? 1 : 4) && passes(inside + step); tries++) inside += step;
      }
      return inside + step;
    }
    const cases = [
      fc.integer({ min: 1, max: 3 }),
      fc.integer({ min: 10, max: 200 }),
      fc.integer({ min: 300, max: 900 }),
    ];
    const holds = fc.property(...cases, (type, bandwidth, pitch) => {
      const width = edge(type, bandwidth, pitch, pitch + bandwidth) - edge(type, bandwidth, pitch, pitch - bandwidth);
      expect(Math.abs(width / bandwidth - 1)).toBeLessThan(0.03);
    });
    fc.assert(holds, {
      seed: 1,
      numRuns: 4,
      examples: [
        [CONSTANT_Q, 200, 880],
        [CONSTANT_BW, 200, 300],
      ],
    });
  });

  test.each([0.3, 3, 12])('adaptive has the peak gain and the width of equation 9 at a band SNR of %d', (snr) => {
    // The first harmonic: σ² = 40/s + 2/s·(600/150)², and its power is that of 75 Hz of the band, with a
    // voice's least SNR of 3 over the 600 Hz between teeth.
    const fluctuation = 72;
    const pole = Math.sqrt((75 * snr + 3 * PITCH) * fluctuation + fluctuation ** 2 / 4);
    const peak = 2 * decibels(1 - fluctuation / 2 / pole);
    const edges = [-1, 1].map((side) => gainAt(PITCH + (side * pole) / (2 * Math.PI), ADAPTIVE, 20, snr));
    expect(Math.abs(gainAt(PITCH, ADAPTIVE, 20, snr) - peak)).toBeLessThan(0.7);
    expect(Math.abs((edges[0] + edges[1]) / 2 - (peak - 3))).toBeLessThan(0.7);
  });

  test('adaptive has gain 1 at each harmonic of a clean sound', () => {
    for (let n = 1; n <= 8; n++) expect(Math.abs(gainAt(n * PITCH, ADAPTIVE, 20, 1e8))).toBeLessThan(0.05);
  });

  test('the SIMD bank matches a scalar reference', () => {
    const noise = whiteNoise(96000, 1);
    const teeth = Array.from({ length: 8 }, (_, i) => ({
      turn: (2 * Math.PI * PITCH * (i + 1)) / 48000,
      step: (Math.PI * 4 * (i + 1)) / 48000,
      re: 0,
      im: 0,
    }));
    const expected = noise.map((sample) => {
      const innovation =
        teeth.reduce((rest, { re }) => rest - re, sample) / teeth.reduce((total, { step }) => total + step, 1);
      for (const tooth of teeth) {
        const [re, cos, sin] = [tooth.re + 2 * tooth.step * innovation, Math.cos(tooth.turn), Math.sin(tooth.turn)];
        [tooth.re, tooth.im] = [re * cos - tooth.im * sin, re * sin + tooth.im * cos];
      }
      return sample - innovation;
    });
    expect(largestGap(combed(noise, CONSTANT_Q, 4).subarray(48000), expected.subarray(48000))).toBeLessThan(1e-3);
  });

  test('never adds power, whatever its type, width and pitch', () => {
    const noise = whiteNoise(96000, 1);
    const [types, widths, pitches] = [fc.nat(3), fc.integer({ min: 1, max: 200 }), fc.integer({ min: 25, max: 4500 })];
    const holds = fc.property(types, widths, pitches, pitches, (type, bandwidth, hz, laterHz) => {
      expect(power(combed(noise, type, bandwidth, { hz, laterHz }))).toBeLessThan(1.01 * power(noise));
    });
    fc.assert(holds, { seed: 1, numRuns: 40 });
  });

  test.each([
    [200, 300],
    [200, 100],
    [200, 0],
    [0, 200],
  ])('does not click when the pitch goes from %i to %i Hz', (hz, laterHz) => {
    const note = tone({ hz: 200, seconds: 2, partials: [0.5, 0.25] });
    // The note moves by at most 3 % of its peak a sample, so a step of 5 % would show.
    for (const type of [CONSTANT_BW, COMPOSITE]) {
      expect(steepest(combed(note, type, 20, { hz, laterHz }).subarray(24000))).toBeLessThan(
        1.6 * steepest(note.subarray(24000)),
      );
    }
  });
});
