import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { placed, RATE } from '../../bench/common/stream.js';
import { mains, recordedVoice } from '../../bench/common/sounds.js';
import { run } from '../../support/run.js';
import {
  atRms,
  decibels,
  fromDecibels,
  joined,
  power,
  sawtooth,
  scaled,
  silence,
  snr,
  span,
  steepest,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { improvement } from '../denoise/sounds.js';
import { cancel } from './canceller.js';

const TARGET_DB = 25;
const drifting = (hz) => (time) => hz + 0.08 * Math.sin(0.6 * time);
const hiss = (seconds) => whiteNoise(seconds * RATE, 2e-4);
const after = (seconds, sound) => placed(sound, seconds * RATE);
/** 14 dB over `mains`. */
const note = (hz, seconds, more = {}) => atRms(tone({ hz, seconds, seed: 5, ...more }), 0.1);
const voice = atRms(recordedVoice().subarray(0, 7 * RATE), 0.06);

const HUMS = {
  '50 Hz': () => mains(drifting(50), 8),
  '60 Hz': () => mains(drifting(60), 8),
  '50 Hz without its fundamental': () => mains(drifting(50), 8, { partials: [0, ...sawtooth(10).slice(1)] }),
  '60 Hz with odd harmonics from the third': () => mains(drifting(60), 8, { partials: [0, 0, 3, 0, 2, 0, 1] }),
  'a pure 60 Hz': () => mains(drifting(60), 8, { partials: [1] }),
  'a buzz up to 4 kHz': () => mains(drifting(50), 8, { partials: sawtooth(80) }),
};

describe.each(Object.entries(HUMS))('drifting hum: %s', (_, make) => {
  const hum = make();

  test('is found within 0.26 s and cancelled', () => {
    const { depth, hzAt } = cancel(sum(hiss(8), hum));
    expect(hzAt(0.26)).toBeGreaterThan(0);
    expect(depth(hum, hiss(8), 0.5)).toBeGreaterThan(40);
    expect(hzAt(3) % 10).toBeCloseTo(drifting(50)(3) % 10, 2);
  });

  test('is 25 dB down under a voice 10 dB louder', () => {
    const wanted = sum(hiss(8), after(1, voice));
    expect(cancel(sum(wanted, hum)).depth(hum, wanted, 1)).toBeGreaterThan(TARGET_DB);
  });
});

test('cancels anywhere in its range, at any level and sample rate', () => {
  const rates = fc.constantFrom(8000, 16000, 22050, 44100, 48000, 96000, 192000);
  const hertz = fc.oneof(fc.integer({ min: 4975, max: 5045 }), fc.integer({ min: 5955, max: 6045 }));
  const property = fc.property(rates, hertz, fc.integer({ min: -45, max: 20 }), (sampleRate, centihertz, db) => {
    const hum = scaled(mains(centihertz / 100, 1, { sampleRate }), 10 ** (db / 20));
    const { depth, hzAt } = cancel(hum, { sampleRate });
    expect(depth(hum, null, 0.3)).toBeGreaterThan(40);
    expect(hzAt(0.9)).toBeCloseTo(centihertz / 100, 2);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('with no hum, the output is the input to the bit', () => {
  test('for silence, DC, noise and a voice', () => {
    const silence = new Float32Array(2 * RATE);
    for (const input of [silence, silence.map(() => 0.3), whiteNoise(4 * RATE, 0.1), recordedVoice()]) {
      expect(cancel(input).isUntouched).toBe(true);
    }
  });

  const LOW_NOTES = [27.5, 30.87, 41.2, 49, 51.91, 58.27, 61.74];
  const outOfTune = LOW_NOTES.flatMap((hz) => [-20, 0, 20].map((cents) => +(hz * 2 ** (cents / 1200)).toFixed(2)));
  test.each([...outOfTune, 98, 100, 120, 150, 180, 196, 200, 300, 349.23, 440])('for a note held at %d Hz', (hz) => {
    expect(cancel(sum(hiss(2), note(hz, 2))).isUntouched).toBe(true);
    expect(cancel(note(hz, 2, { partials: [1] })).isUntouched).toBe(true);
  });

  test.each([50, 60])('for a string that decays at exactly %d Hz', (hz) => {
    expect(cancel(note(hz, 3, { decay: 0.7 })).isUntouched).toBe(true);
  });
});

describe.each([50, 60])('over %d Hz hum', (nominal) => {
  const hum = mains(nominal, 5);
  const notes = [27.5, 30.87, 41.2, 49, 49.5, 61.2, 61.74, 98, 100, 120, 150, 196, 200, 300, 440];

  test.each(notes)('a note held at %d Hz is kept, and the hum stays cancelled', (hz) => {
    const wanted = sum(hiss(5), after(1, note(hz, 4)));
    expect(cancel(sum(wanted, hum)).depth(hum, wanted, 1)).toBeGreaterThan(TARGET_DB);
  });

  test.each([49, 61.74])('a pluck at %d Hz, 0.3 s into the stream, decays through it', (hz) => {
    const wanted = after(0.3, note(hz, 3, { decay: 1.5 }));
    expect(cancel(sum(wanted, hum)).depth(hum, wanted, 0.3)).toBeGreaterThan(TARGET_DB);
  });
});

describe('a note 18 dB over the hum, near one of its multiples,', () => {
  const sampleRate = 8000;
  const SPECTRA = [[1], [1, 0, 0.5, 0, 0.3], [0.3, 1, 0.4, 0.6, 0.2, 0.3]];

  test('is kept, however it begins and fades, and whether or not its pitch is tracked', () => {
    const scene = fc.record({
      nominal: fc.constantFrom(50, 60),
      partials: fc.constantFrom(...SPECTRA),
      harmonic: fc.integer({ min: 2, max: 10 }),
      offHz: fc.constantFrom(-1.5, -0.4, -0.1, 0, 0.1, 0.4, 1.5),
      sharpness: fc.constantFrom(0, 0.005),
      attack: fc.constantFrom(0.001, 0.001, 1.5),
      decay: fc.constantFrom(0, 0.7, 3),
      trackedSeconds: fc.constantFrom(0, 1, 3),
    });
    const property = fc.property(
      scene,
      ({ nominal, partials, harmonic, offHz, sharpness, attack, decay, trackedSeconds }) => {
        const hz = (time) => (harmonic * nominal + offHz) * (1 + sharpness * Math.exp(-4 * time));
        const shaped = note(hz, 3, { sampleRate, decay }).map(
          (value, i) => value * Math.min(1, i / sampleRate / attack),
        );
        const wanted = joined(silence(1, sampleRate), atRms(shaped, 0.16));
        const input = sum(wanted, mains(nominal, 4, { sampleRate, partials }), whiteNoise(wanted.length, 1e-3));
        const pitch = (time) => (time > 1.05 && time < 1 + trackedSeconds ? hz(time - 1) : 0);
        const [output] = cancel(input, { sampleRate, pitch }).outputs;
        expect(snr(output.subarray(sampleRate), wanted.subarray(sampleRate))).toBeGreaterThan(TARGET_DB);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  test.each([100, 200.1])('is not learned as hum when it is held at %d Hz for a minute', (hz) => {
    const hum = mains(50, 61, { sampleRate, partials: SPECTRA[1] });
    const held = joined(silence(1, sampleRate), scaled(note(hz, 60, { sampleRate }), 1.6));
    const wanted = sum(held, whiteNoise(held.length, 1e-3));
    expect(cancel(sum(wanted, hum), { sampleRate }).depth(hum, wanted, 1)).toBeGreaterThan(TARGET_DB);
  });
});

test('a partial of the tracked pitch is not taken for a harmonic', () => {
  const [hum, wanted] = [mains(60, 3, { partials: [1] }), note(150, 3)];
  expect(cancel(sum(wanted, hum), { pitch: () => 150 }).depth(hum, wanted, 1.5)).toBeGreaterThan(TARGET_DB);
});

describe('when the hum changes', () => {
  const hum = mains(50, 4);
  const until = (seconds, later) => hum.map((value, i) => (i < seconds * RATE ? value : later(i)));

  test.each([0, 1])('and stops, no anti-hum is left in the output after 0.1 s (voice at gain %d)', (gain) => {
    const wanted = sum(hiss(4), scaled(after(1, voice), gain));
    const { depth, hzAt } = cancel(
      sum(
        wanted,
        until(2, () => 0),
      ),
    );
    expect(hzAt(1.9)).toBeGreaterThan(0);
    expect(depth(hum, wanted, 2.1)).toBe(Infinity);
    expect(hzAt(2.1)).toBe(0);
  });

  test.each([
    ['rises by 10 dB', (i) => 3 * hum[i]],
    ['falls by 10 dB', (i) => hum[i] / 3],
    ['skips a block', (i) => hum[i - 128]],
    ['is inverted', (i) => -hum[i]],
  ])('and %s, it is cancelled again within 0.25 s', (_, later) => {
    expect(cancel(sum(hiss(4), until(2, later))).depth(hum, hiss(4), 2.25)).toBeGreaterThan(TARGET_DB);
  });

  test('and starts in mid-stream, it is cancelled within 1.1 s', () => {
    expect(cancel(after(1, hum)).depth(hum, null, 2.1)).toBeGreaterThan(TARGET_DB);
  });

  test('and moves to 60 Hz, it is cancelled again within 1.5 s', () => {
    expect(cancel(joined(hum, mains(60, 3))).depth(hum, null, 5.5)).toBeGreaterThan(TARGET_DB);
  });

  test('and bursts of up to 60 dB over full scale strike it, it recovers', () => {
    const property = fc.property(fc.integer({ min: 1, max: 9000 }), fc.integer({ min: -20, max: 48 }), (length, db) => {
      const burst = after(0.5, whiteNoise(length, 10 ** (db / 20), length));
      expect(cancel(sum(hum, burst)).depth(hum, null, 2.5)).toBeGreaterThan(TARGET_DB);
    });
    fc.assert(property, { seed: 2, numRuns: 15 });
  });
});

describe('the parameter', () => {
  const hum = mains(50, 2);
  const rectified = mains(60, 2, { partials: [0, 3, 0, 2, 0, 1] });

  test('chooses which mains is cancelled', () => {
    expect(cancel(hum, { choice: () => 'off' }).isUntouched).toBe(true);
    expect(cancel(hum, { choice: () => '60' }).isUntouched).toBe(true);
    expect(cancel(hum, { choice: () => '50' }).depth(hum, null, 0.3)).toBeGreaterThan(TARGET_DB);
  });

  test('fades the hum back in without a click when it is switched off', () => {
    const { outputs, depth } = cancel(hum, { choice: (time) => (time < 1.003 ? 'auto' : 'off') });
    expect(depth(hum, hum, 1.01)).toBe(Infinity);
    expect(steepest(outputs[0])).toBeLessThan(1.5 * steepest(hum));
  });

  test('cancels again when it is switched back on', () => {
    const { depth } = cancel(hum, { choice: (time) => (time > 0.6 && time < 0.8 ? 'off' : 'auto') });
    expect(depth(hum, null, 1.2)).toBeGreaterThan(TARGET_DB);
  });

  test('counts a 120 Hz buzz as hum only if it is set to that mains frequency, or a voice is tracked at another pitch', () => {
    expect(cancel(rectified, { pitch: () => 120 }).isUntouched).toBe(true);
    expect(cancel(rectified, { choice: () => '60' }).depth(rectified, null, 0.3)).toBeGreaterThan(TARGET_DB);
    expect(cancel(rectified, { pitch: () => 165 }).depth(rectified, null, 0.5)).toBeGreaterThan(TARGET_DB);
  });
});

test('a splice from 60 to 50 Hz is followed within 4 s, though the two share a harmonic', () => {
  const hum = mains(50.03, 5);
  expect(cancel(joined(mains(60.1, 1.5), hum)).depth(hum, null, 5.5)).toBeGreaterThan(TARGET_DB);
});

test('of two hums at once, the louder is cancelled and stays so', () => {
  const [faint, loud] = [scaled(mains(60.1, 6), 0.3), mains(49.9, 4)];
  expect(cancel(sum(faint, after(2, loud))).depth(loud, faint, 4)).toBeGreaterThan(20);
});

test('no sound or setting that came before a pause keeps a new hum from being cancelled', () => {
  const PART_SECONDS = 1.5;
  const sounds = [49.9, 50.2, 60.1].map((hz) => mains(hz, PART_SECONDS));
  sounds.push(hiss(PART_SECONDS), silence(PART_SECONDS), note(110, PART_SECONDS), span(voice, 0, PART_SECONDS));
  const part = fc.record({
    sound: fc.nat(sounds.length - 1),
    db: fc.integer({ min: -40, max: 15 }),
    choice: fc.constantFrom('auto', 'auto', 'off', '50', '60'),
  });
  const hum = mains(50.03, 3);
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 4 }), (parts) => {
    const past = joined(...parts.map(({ sound, db }) => scaled(sounds[sound], fromDecibels(db))), hiss(1));
    const { depth } = cancel(joined(past, hum), {
      choice: (time) => parts[Math.floor(time / PART_SECONDS)]?.choice ?? 'auto',
    });
    expect(depth(hum, null, past.length / RATE + 1.5)).toBeGreaterThan(TARGET_DB);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('stereo', () => {
  const hum = mains(drifting(50), 5);

  test('has its own amplitudes in each channel', () => {
    for (const right of [scaled(hum, -1), mains(drifting(50), 5, { partials: [0, 1, 2, 0, 1] })]) {
      const { depth } = cancel([hum, right]);
      expect(depth(hum, null, 0.5)).toBeGreaterThan(40);
      expect(depth(right, null, 0.5, 5, 1)).toBeGreaterThan(40);
    }
  });

  test('finds hum in the second channel alone, and spares the first', () => {
    const wanted = sum(hiss(5), after(1, voice));
    const { depth } = cancel([wanted, sum(wanted, hum)]);
    expect(depth(hum, wanted, 1, 5, 1)).toBeGreaterThan(TARGET_DB);
    expect(depth(wanted, wanted, 0)).toBeGreaterThan(50);
  });

  test('carries on in both channels when a second channel appears', () => {
    const { depth } = cancel([hum, hum], { channels: (time) => (time < 2 ? 1 : 2) });
    expect(depth(hum, null, 2, 3, 1)).toBeGreaterThan(40);
  });
});

describe('in the engine', () => {
  const hum = mains(drifting(60), 3);

  test.each(['speech', 'instrument'])('%s mode reports the hum and takes it out', async (mode) => {
    const { aligned, engine } = await run(hum, { mode });
    expect(engine.reading.humFrequency).toBeCloseTo(drifting(60)(3), 2);
    expect(decibels(power(hum) / power(aligned[0].subarray(RATE / 2)))).toBeGreaterThan(TARGET_DB);
  });

  test.each([100.1, 199.6, 349.23])('a string plucked at %d Hz over 50 Hz hum is kept', async (hz) => {
    const settling = (time) => hz * (1 + 0.005 * Math.exp(-4 * time));
    const string = after(1.5, atRms(note(settling, 2, { decay: 0.5 }), fromDecibels(-25)));
    const odd = atRms(mains(50, 3.5, { partials: [1, 0, 0.5, 0, 0.3] }), fromDecibels(-43));
    const { aligned } = await run(sum(string, odd, hiss(3.5)), { mode: 'instrument' });
    expect(snr(span(aligned[0], 1.5, 3.4), span(string, 1.5, 3.4))).toBeGreaterThan(TARGET_DB);
  });

  test.each([75, 90, 100, 120, 150, 180])('a vowel held at %d Hz after talk is never taken for hum', async (hz) => {
    const { readings } = await run(joined(voice.subarray(0, RATE), note(hz, 3)), { mode: 'speech' });
    expect(readings.filter(({ humFrequency }) => humFrequency > 0)).toEqual([]);
  });

  test.each([
    [75, 50],
    [90, 60],
  ])('a vowel at %d Hz is not taken for hum when the mains is set to %d Hz', async (hz, hum) => {
    const { readings } = await run(note(hz, 2), { mode: 'speech', hum });
    expect(readings.filter(({ humFrequency }) => humFrequency > 0)).toEqual([]);
  });

  test.each([
    [50, 0],
    [50, 1],
    [60, 0],
    [60, 1],
  ])("a rectifier's buzz on %d Hz mains, as loud as a voice that starts after %d s, gains 15 dB", async (hz, lead) => {
    const partials = sawtooth(40).map((level, i) => (i % 2 ? level : 0));
    const clean = after(lead, voice);
    const noisy = sum(clean, scaled(mains(drifting(hz), 8, { partials }), 3));
    const { aligned } = await run(noisy, { mode: 'speech' });
    // No hum is found in the first third of a second.
    const spoken = (samples: Float32Array) => samples.subarray(Math.max(lead, 0.35) * RATE, 6.9 * RATE);
    expect(improvement(spoken(clean), spoken(noisy), spoken(aligned[0]))).toBeGreaterThan(15);
  });

  test('tuner mode reports it and leaves the audio alone', async () => {
    const { outputs, engine } = await run(hum, { mode: 'tuner' });
    expect(engine.reading.humFrequency).toBeCloseTo(drifting(60)(3), 2);
    expect(outputs[0].every((value, i) => value === hum[i])).toBe(true);
  });
});
