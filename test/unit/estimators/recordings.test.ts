// Every estimator with its defaults, on real samples at typical rates, levels and offsets.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adaptiveComb, arBatch, arEkf, arRls, comb, kalmanBucy, nhe, nmse } from '../../../host/estimators/index.js';
import { odeEkf, odeKalman, quality, svdStart, type Complex } from '../../../host/estimators/index.js';
import { addNoise, belowDb, gaussians, harmonicSum } from '../../../host/page/lab/experiments/synthesis.js';
import { runningSum, series } from '../../../host/page/lab/experiments/synthesis.js';
import { cents } from '../../support/signals.js';
import { falling } from './tones.js';

const LOWEST_HZ = 50;
/** In cycles a sample. */
const NEAR_NYQUIST = 0.495;
const TOLERANCE = 1e-3;

interface Take {
  rate: number;
  seconds?: number;
  /** Below the power of the sinusoids. */
  snrDb?: number;
  pole?: number;
  offset?: number;
  gain?: number;
  /** Seconds of noise alone come first. */
  leadIn?: number;
  seed?: number;
}

/** Steady sinusoids, of amplitude 1 unless given. `clean` has neither the offset nor the noise. */
function record(hz: number[], take: Take, amplitudes = hz.map(() => 1)) {
  const { rate, seconds = 0.5, snrDb = 29, pole, offset = 0, gain = 1, leadIn = 0, seed = 1 } = take;
  const gaussian = gaussians(seed);
  const phases = hz.map(() => 3 * gaussian());
  const at = (time: number) =>
    hz.reduce((sum, f, k) => sum + amplitudes[k] * Math.cos(2 * Math.PI * f * time + phases[k]), 0);
  const clean = series(Math.round((leadIn + seconds) * rate), (n) => (n < leadIn * rate ? 0 : gain * at(n / rate)));
  const power = gain ** 2 * (amplitudes.reduce((sum, size) => sum + size ** 2 / 2, 0) || 1);
  const noisy = addNoise(clean, belowDb(power, snrDb), gaussian, pole);
  return { clean, noisy, samples: noisy.map((value) => value + gain * offset) };
}

const takes = fc.record({
  rate: fc.constantFrom(8000, 16000, 44100, 48000, 96000),
  offset: fc.constantFrom(0, 0.3, -4),
  gain: fc.constantFrom(1, 1e-5, 32768),
  leadIn: fc.constantFrom(0, 0, 0.07, 0.3),
  seed: fc.nat(1000),
});

/** From 0 to 1, for a place on a logarithmic scale. */
const places = fc.integer({ min: 0, max: 1000 }).map((place) => place / 1000);
const between = (low: number, high: number, place: number) => low * (high / low) ** place;
const expectNear = (found: number, truth: number, tolerance = TOLERANCE) =>
  expect(Math.abs(found / truth - 1)).toBeLessThan(tolerance);

describe.each([svdStart, nmse])('%o', (find) => {
  async function expectFound(hz: number[], take: Take, amplitudes?: number[]) {
    const fit = await find(record(hz, take, amplitudes).samples, { sinusoids: hz.length });
    fit.frequencies.toSorted().forEach((found, k) => expectNear(found * take.rate, hz[k]));
    return fit;
  }

  test.each([
    [[220, 440, 660], { rate: 48000 }],
    [[300, 710, 1130], { rate: 44100 }],
    [[220, 440, 660], { rate: 8000, offset: 0.3 }],
    [[50, 53, 47500], { rate: 96000 }],
  ])('finds %j Hz in %j, and explains nearly all of it', async (hz, take) => {
    expect((await expectFound(hz, take)).explained).toBeGreaterThan(0.95);
  });

  test('finds a chord and one more tone within 0.1 %, anywhere, at any rate, level and offset', async () => {
    const steps = fc.array(fc.integer({ min: 1, max: 5 }), { maxLength: 3 });
    const holds = fc.asyncProperty(takes, steps, places, places, async (take, semitones, chordPlace, tonePlace) => {
      const top = NEAR_NYQUIST * take.rate;
      const ratios = [...runningSum(Float64Array.of(0, ...semitones))].map((sum) => 2 ** (sum / 12));
      const chord = ratios.map((ratio) => ratio * between(LOWEST_HZ, top / ratios.at(-1)!, chordPlace));
      const tone = between(LOWEST_HZ, top, tonePlace);
      const isApart = chord.every((note) => Math.abs(cents(note, tone)) >= 100);
      const hz = (isApart ? [...chord, tone] : chord).sort((a, b) => a - b);
      await expectFound(
        hz,
        take,
        falling(hz.length).sort((a, b) => (take.seed % 2 ? a - b : b - a)),
      );
    });
    await fc.assert(holds, { seed: 1, numRuns: 20 });
  });

  test('finds tones under rumble that is ten times as strong', () =>
    expectFound([220, 330], { rate: 16000, pole: 0.998, snrDb: -10 }));

  test('gives 0 for each sinusoid that is not there', async () => {
    const { frequencies } = await find(record([440], { rate: 16000 }).samples, { sinusoids: 3 });
    expect([...frequencies.toSorted()]).toEqual([0, 0, expect.closeTo(440 / 16000, 5)]);
  });
});

/** Runs `check` on three harmonics, of amplitudes 1, 1/2 and 1/3, at any pitch that leaves room for them. */
function forAnyNote(check: (note: ReturnType<typeof record> & Take & { frequency: number }) => Promise<void>) {
  const holds = fc.asyncProperty(takes, places, async (take, place) => {
    const hz = between(LOWEST_HZ, (NEAR_NYQUIST * take.rate) / 3, place);
    const note = record([hz, 2 * hz, 3 * hz], { ...take, seconds: 0.25 }, falling(3));
    await check({ ...note, ...take, frequency: hz / take.rate });
  });
  return fc.assert(holds, { seed: 1, numRuns: 10 });
}

/** NR over the last tenth, where a filter has settled and a Hilbert transform would ring. */
async function noiseLeft({ clean, noisy }: ReturnType<typeof record>, signal: Complex) {
  const [truth, input, estimate] = [clean, noisy, signal.re].map((values) => values.subarray(0.9 * values.length));
  return (await quality(truth, input, estimate)).noiseReduction;
}

describe('on a note at any rate, level, offset and lead-in', () => {
  test.each([
    [nhe, -10],
    [adaptiveComb, -1],
  ])('%o finds the pitch to 1 part in 1000, and leaves under %d dB of the noise', (follow, mostDb) =>
    forAnyNote(async (note) => {
      const { signal, frequency, explained } = await follow(note.samples, { harmonics: 3 });
      expectNear(frequency.at(-1)!, note.frequency);
      expect(await noiseLeft(note, signal)).toBeLessThan(mostDb);
      expect(explained).toBeGreaterThan(0.7);
    }),
  );

  test('the combs pass the note and not the offset', () =>
    forAnyNote(async (note) => {
      const { samples, frequency, gain = 1 } = note;
      const model = { powers: falling(3).map((size) => (gain * size) ** 2), noiseVariance: 2e-3 * gain ** 2 };
      // The model must allow for the onset: these teeth settle in 7 to 20 ms.
      const amplitudeFluctuation = 45 / note.rate ** 2;
      const full = await kalmanBucy(samples, { frequency, ...model, amplitudeFluctuation });
      expect(await noiseLeft(note, full.signal)).toBeLessThan(0);
      // Separate teeth leak into each other, so the comb is compared with itself.
      const shape = { frequency, harmonics: 3, constantWidth: frequency / 10 };
      const [plain, lifted] = [await comb(note.noisy, shape), await comb(samples, shape)];
      expect((await quality(plain.signal.re, note.noisy, lifted.signal.re)).noiseReduction).toBeLessThan(-100);
    }));

  test('the AR estimators converge to its amplitudes, or report a lower `explained`', () =>
    forAnyNote(async ({ samples, frequency, gain = 1, leadIn }) => {
      const expectAmplitudes = ({ re, im }: Complex, first = 0) =>
        falling(3).forEach((size, k) => expectNear(Math.hypot(re[first + k], im[first + k]), gain * size, 0.04));
      const model = { frequencies: [frequency, 2 * frequency, 3 * frequency], order: 2 };
      expectAmplitudes((await arRls(samples, { ...model, forgetting: 1 - Math.min(frequency, 0.005) })).amplitudes);
      const ekf = await arEkf(samples, { frequency: 1.02 * frequency, harmonics: 3, order: 2 });
      expectNear(ekf.frequency.at(-1)!, frequency);
      expectAmplitudes(ekf.amplitudes, 1);
      // The batch estimate is the mean over the whole, lead-in and all.
      const batch = await arBatch(samples, model);
      if (leadIn) expect(batch.explained).toBeLessThan(0.85);
      else expectAmplitudes(batch.amplitudes);
    }));

  test("the ODE filters find a sine's frequency, up to 0.4 of the rate", async () => {
    const holds = fc.asyncProperty(takes, places, async (take, place) => {
      const hz = between(LOWEST_HZ, 0.4 * take.rate, place);
      const { samples } = record([hz], { ...take, seconds: 0.2 });
      for (const [fit, tolerance] of [
        [odeEkf, TOLERANCE],
        [odeKalman, 0.02],
      ] as const) {
        const { coefficients } = await fit(samples, { step: 1 / take.rate, degree: 1 });
        expectNear(Math.sqrt(-coefficients[2]), 2 * Math.PI * hz, tolerance);
      }
    });
    await fc.assert(holds, { seed: 1, numRuns: 8 });
  });
});

describe('nhe', () => {
  const RATE = 16000;

  async function medianError(hz: (seconds: number) => number, from: number, partials: number) {
    const truth = series(2 * RATE, (n) => hz(n / RATE) / RATE);
    const clean = harmonicSum(runningSum(truth), falling(partials), (m) => 1 / m).re;
    const { frequency } = await nhe(addNoise(clean, 0.01, gaussians(1)), { harmonics: 4 });
    const errors = frequency.map((found, n) => Math.abs(cents(found, truth[n]))).subarray(from * RATE);
    return errors.sort()[errors.length >> 1];
  }

  test('follows a vibrato that begins long after the start, among partials that it does not model', async () => {
    const hz = (seconds: number) => 330 * (1 + (seconds > 1.3 ? 0.03 * Math.sin(35 * (seconds - 1.3)) : 0));
    expect(await medianError(hz, 1.3, 15)).toBeLessThan(10);
  });

  test('finds a tone again after a leap', async () => {
    expect(await medianError((seconds) => (seconds < 1 ? 300 : 1270), 1.4, 4)).toBeLessThan(1);
  });

  test('gives neither a pitch nor a tone in a lead-in', async () => {
    const { signal, frequency } = await nhe(record([440], { rate: RATE, leadIn: 0.4 }).samples, { harmonics: 3 });
    for (const values of [signal.re, frequency]) expect(values.subarray(0, 0.39 * RATE).some(Boolean)).toBe(false);
  });
});

describe('a failed estimate is reported as such', () => {
  test.each([0, 0.9, 0.999])('in noise alone, with its pole at %d', async (pole) => {
    const { samples } = record([], { rate: 16000, pole, offset: 0.3 });
    for (const find of [svdStart, nmse]) {
      expect(await find(samples, { sinusoids: 2 })).toMatchObject({ frequencies: new Float64Array(2), explained: 0 });
    }
    for (const follow of [nhe, adaptiveComb]) {
      const { frequency, explained } = await follow(samples, { harmonics: 4 });
      expect([frequency.some(Boolean), explained]).toEqual([false, 0]);
    }
    expect((await arEkf(samples, { frequency: 0.02, harmonics: 3, order: 1 })).explained).toBeLessThan(0.1);
  });

  test('when a printed form, a wrong frequency or an ODE does not suit the recording', async () => {
    const { samples } = record([220, 440, 660], { rate: 48000, seconds: 0.3 });
    const fits = [
      await nhe(samples, { harmonics: 3, form: 'companion' }),
      await nmse(samples, { sinusoids: 3, form: 'companion' }),
      await svdStart(samples, { sinusoids: 3, order: 20 }),
      await adaptiveComb(samples, { harmonics: 3, settings: 'printed' }),
      await arBatch(samples, { frequencies: [250 / 48000], order: 2 }),
      await odeKalman(samples, { step: 1, degree: 1 }),
    ];
    for (const { explained } of fits) expect(explained).toBeLessThan(0.4);
  });
});
