// Whatever its earlier input, `instrument` mode treats a new sound as a fresh engine would.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createEngine, type Engine } from '../../../worklet/engine.js';
import {
  atRms,
  decibels,
  fromDecibels,
  joined,
  power,
  sawtooth,
  scaled,
  silence,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';

/** A low rate keeps the test quick. */
const sampleRate = 12000;
const PART_SECONDS = 1.5;
const PROBE_SECONDS = 2.5;
/** The probe's first half second is left out, since a noise that has just stopped takes that long to be forgotten. */
const SETTLING_SECONDS = 0.5;
const TOLERANCE_DB = 1;

const held = (hz: number, partials: number, seconds: number, decay = 0) =>
  atRms(tone({ hz, seconds, sampleRate, decay, partials: sawtooth(partials), seed: 1 }), 1);
const triad = (hz: number, seconds: number, decay = 0) =>
  atRms(sum(held(hz, 8, seconds, decay), ...[1.26, 1.5].map((ratio) => held(ratio * hz, 8, seconds, decay))), 1);
const hiss = (seconds: number) => whiteNoise(seconds * sampleRate, 1);

/** One part of a history. It plays a sound at `gain`, changes a parameter, or both. */
type Part = (engine: Engine, gain: number) => void;

function play(engine: Engine, sound: Float32Array, gain: number) {
  const samples = scaled(sound, gain);
  engine.process([samples], [samples]);
  return samples;
}

const playing =
  (sound: Float32Array): Part =>
  (engine, gain) =>
    play(engine, sound, gain);

const PARTS: Record<string, Part> = {
  silence: playing(silence(PART_SECONDS, sampleRate)),
  hiss: playing(hiss(PART_SECONDS)),
  'a blip': playing(held(440, 1, 0.3)),
  'a sine': playing(held(440, 1, PART_SECONDS)),
  'an organ note': playing(held(220, 6, PART_SECONDS)),
  'a drone': playing(held(73.4, 30, PART_SECONDS)),
  chords: playing(joined(...[147, 196, 220, 175].map((hz) => triad(hz, PART_SECONDS / 4, 2)))),
  'chords in hiss': playing(sum(joined(triad(220, 0.75, 2), triad(165, 0.75, 2)), scaled(hiss(PART_SECONDS), 0.3))),
  'a cymbal': playing(hiss(PART_SECONDS).map((value, i) => value * Math.exp((-2 * i) / sampleRate))),
  'a fan': playing(sum(held(87, 3, PART_SECONDS), scaled(hiss(PART_SECONDS), 0.5))),
  'mains hum': playing(held(50, 5, PART_SECONDS)),
  'a DC offset': playing(silence(PART_SECONDS, sampleRate).fill(1)),
  'quick changes': (engine, gain) => {
    const { latency, reduction } = engine.settings;
    for (const change of [
      { latency: 'studio' },
      { reduction: 6 },
      { latency: 'low' },
      { latency, reduction },
    ] as const) {
      engine.set(change);
      play(engine, held(330, 4, 0.03), gain);
    }
  },
};

const PROBES: Record<string, Float32Array> = {
  'a sine': held(440, 1, PROBE_SECONDS),
  'an organ note': held(220, 6, PROBE_SECONDS),
  'an organ note over faint hiss': sum(held(220, 6, PROBE_SECONDS), scaled(hiss(PROBE_SECONDS), 0.03)),
  'a held chord': triad(131, PROBE_SECONDS),
  'a plucked string': held(110, 12, PROBE_SECONDS, 1),
};

interface Played {
  name: string;
  db: number;
}

/** The level in dB at which the probe comes out after this history. */
async function levelAfter(history: Played[], probe: Played, latency: 'low' | 'studio') {
  const engine = await createEngine({ sampleRate, mode: 'instrument', latency });
  for (const { name, db } of history) PARTS[name](engine, fromDecibels(db));
  const output = play(engine, PROBES[probe.name], fromDecibels(probe.db));
  return decibels(power(output.subarray(SETTLING_SECONDS * sampleRate)));
}

const oneOf = (choices: object, ...dbs: number[]) =>
  fc.record({ name: fc.constantFrom(...Object.keys(choices)), db: fc.constantFrom(...dbs) });

test('after any earlier input, a test signal comes out within 1 dB of a fresh engine’s', async () => {
  const histories = fc.array(oneOf(PARTS, -13, -23, -33, -53, -80), { minLength: 1, maxLength: 4 });
  const latencies = fc.constantFrom('low' as const, 'studio' as const);
  const property = fc.asyncProperty(histories, oneOf(PROBES, -23, -33, -53), latencies, async (history, ...rest) => {
    const difference = (await levelAfter(history, ...rest)) - (await levelAfter([], ...rest));
    expect(Math.abs(difference)).toBeLessThan(TOLERANCE_DB);
  });
  const loudChords = { name: 'chords in hiss', db: -13 };
  const longSilence = Array<Played>(20).fill({ name: 'silence', db: 0 });
  await fc.assert(property, {
    seed: 1,
    numRuns: 80,
    examples: [
      [[{ name: 'a blip', db: -13 }], { name: 'a sine', db: -33 }, 'low'],
      [[loudChords, ...longSilence], { name: 'an organ note', db: -33 }, 'low'],
    ],
  });
});
