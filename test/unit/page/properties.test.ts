import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { cut } from '../../../host/audio/format.js';
import { sampleFormat, wavBlob } from '../../../host/page/audio/wav-blob.js';
import { createStore } from '../../../host/ui/storage.js';
import { DEFAULTS, type ParameterChanges } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { whiteNoise } from '../../support/signals.js';
import { decode, distance } from '../cli/decode.js';

const SEEDED = { seed: 1, numRuns: 100 };

afterEach(() => vi.unstubAllGlobals());

test('a saved WAV reads back to half a step, however the audio was cut into blocks', async () => {
  const shapes = fc.record({
    bits: fc.constantFrom(16, 24, 32),
    channels: fc.integer({ min: 1, max: 6 }),
    sampleRate: fc.integer({ min: 8000, max: 192000 }),
    frames: fc.integer({ min: 1, max: 200 }),
    split: fc.nat(200),
  });
  const roundTrip = fc.asyncProperty(shapes, async ({ bits, channels, sampleRate, frames, split }) => {
    const audio = Array.from({ length: channels }, (_, seed) => whiteNoise(frames, 0.1, seed));
    const format = { sampleRate, channels, samples: sampleFormat(bits) };
    const blob = await wavBlob([cut(audio, 0, split), cut(audio, split)], format);
    const bytes = Buffer.from(await blob.arrayBuffer());
    expect(bytes.readUInt32LE(4)).toBe(bytes.length - 8);
    const read = await decode(bytes);
    expect(read).toMatchObject({ format, warnings: [] });
    expect(distance(read.channels, audio)).toBeLessThanOrEqual(2 ** -bits);
  });
  await fc.assert(roundTrip, SEEDED);
});

test('whatever is in storage, loading gives valid settings or none, and saving repairs it', () => {
  const near = fc.record({ reduction: fc.oneof(fc.integer({ min: -20, max: 80 }), fc.jsonValue()) });
  const envelopes = fc.record({ version: fc.constantFrom(0, 1, null), settings: fc.oneof(near, fc.jsonValue()) });
  const texts = fc.oneof(fc.string(), fc.json(), envelopes.map(JSON.stringify as (value: unknown) => string));
  const recovers = fc.property(texts, (found) => {
    let text = found;
    vi.stubGlobal('localStorage', { getItem: () => text, setItem: (_: string, value: string) => (text = value) });
    const store = createStore('test', 1, (settings) => withChanges(DEFAULTS, settings as ParameterChanges));
    const { reduction } = store.load() ?? DEFAULTS;
    expect(typeof reduction === 'number' && reduction >= 0 && reduction <= 60).toBe(true);
    store.save({ ...DEFAULTS, reduction: 7 });
    expect(store.load()?.reduction).toBe(7);
  });
  fc.assert(recovers, SEEDED);
});
