import fc from 'fast-check';
import type { ParameterChanges } from '../../../worklet/engine.js';
import { PARAMETERS, type Parameter } from '../../../worklet/parameters.js';
import { sawtooth, sum, tone, whiteNoise } from '../../support/signals.js';

export const sampleRates = fc.constantFrom(8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 192000);

const between = (min: number, max: number) => fc.nat(1000).map((step) => min + ((max - min) * step) / 1000);

function valuesOf(parameter: Parameter): fc.Arbitrary<unknown> {
  if (parameter.kind === 'choice') return fc.constantFrom(...parameter.choices);
  if (parameter.kind === 'switch') return fc.boolean();
  if (parameter.name === 'minPitch') return between(parameter.min, 200);
  if (parameter.name === 'maxPitch') return between(201, parameter.max);
  return parameter.kind === 'integer' ? fc.integer(parameter) : between(parameter.min, parameter.max);
}

/** Any valid values of any of the parameters. */
export const changes = fc.record(Object.fromEntries(PARAMETERS.map((row) => [row.name, valuesOf(row)])), {
  requiredKeys: [],
}) as fc.Arbitrary<ParameterChanges>;

/** A recipe for a sound within ±1: a sliding note, noise, hum and a square wave, each on and off at its own pace. */
export const sounds = fc
  .record({
    hz: between(20, 3000),
    octavesPerSecond: between(-3, 3),
    gains: fc.array(between(0, 1), { minLength: 4, maxLength: 4 }),
    seed: fc.nat(99),
  })
  .map(({ hz, octavesPerSecond, gains, seed }) => (seconds: number, sampleRate: number) => {
    const note = tone({
      hz: (time) => hz * 2 ** (octavesPerSecond * time),
      seconds,
      sampleRate,
      partials: sawtooth(4, 0.1),
      seed,
    });
    const hum = tone({ hz: 50, seconds, sampleRate, partials: sawtooth(3, 0.1) });
    const square = note.map((_, n) => (Math.floor((n * hz) / 3 / sampleRate) % 2 ? 0.25 : -0.2));
    const [first, ...rest] = [note, whiteNoise(note.length, 0.04, seed), hum, square].map((part, i) =>
      part.map((sample, n) => (Math.sin((n / sampleRate) * (5 + 7 * i) + seed) > -0.5 ? gains[i] ** 3 * sample : 0)),
    );
    return sum(first, ...rest);
  });
