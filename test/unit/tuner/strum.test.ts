// Sound in, strings out: the built engine's tap and the built reader, through the tuner's logic.
import { expect, test } from 'vitest';
import { readStrings } from '../../../host/estimators/index.js';
import { NoteStabiliser, type StableNote } from '../../../host/analysis/stabiliser.js';
import { DEFAULT_SETTINGS, withSettings } from '../../../host/ui/tuning/settings.js';
import { StrumDetector } from '../../../host/ui/tuner/strum/strum-detector.js';
import { StrokeAnalyser } from '../../../host/analysis/strokes/stroke-analyser.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { TunedStrings } from '../../../host/ui/tuner/tuned-strings.js';
import { sawtooth, silence, joined, sum, tone, whiteNoise } from '../../support/signals.js';
import { GUITAR_HZ, offBy, played } from '../../support/strums.js';
import { tap } from './tap.js';

const RATE = 22050;

/** The chord that is shown after each reading of a stroke, and the strings that chords have ticked. */
async function watchSound(settings: object, sound: Float32Array) {
  const targets = new Targets(withSettings(DEFAULT_SETTINGS, settings));
  const [stabiliser, strumDetector, ticks] = [
    new NoteStabiliser(targets),
    new StrumDetector(targets),
    new TunedStrings(),
  ];
  const shown = [];
  let note: StableNote | undefined;
  let time = 0;
  const listener = new StrokeAnalyser(
    RATE,
    (samples, sampleRate, wanted) => readStrings(samples, { sampleRate, targets: wanted }),
    {
      targets: () => strumDetector.wanted,
      onStroke: () => strumDetector.begin(),
      onReading(reading) {
        strumDetector.update(reading, note, 0);
        if (strumDetector.chord) ticks.updateChord(strumDetector.chord, targets.tolerance);
        shown.push({ time, chord: strumDetector.chord });
      },
    },
  );
  await tap(sound, {
    sampleRate: RATE,
    onReading: (reading) => ([note, time] = [stabiliser.update(reading), reading.time]),
    onChunk: (chunk) => listener.append(chunk),
  });
  return { shown, ticked: targets.strings.filter((one) => ticks.has(one)).map(({ string }) => string) };
}

const watch = (settings: object, strokes: Parameters<typeof played>[0], seconds: number) =>
  watchSound(settings, played(strokes, seconds, { sampleRate: RATE }));

const centsOf = ({ chord }) => chord.voices.map(({ frequency, cents }) => (frequency ? cents : null));
const within = (all: number[], budget: number) => all.map((cents) => expect.closeTo(cents, -Math.log10(2 * budget)));

test('a strum shows within 1 s, refines, and ticks the strings that are in tune', async () => {
  const offsets = [-12, 0, 20, 1, 14, -8];
  const { shown, ticked } = await watch(
    { instrument: 'guitar' },
    [{ at: 0.5, strings: offBy(GUITAR_HZ, offsets) }],
    2.6,
  );
  expect(shown[0].time).toBeLessThan(1.5);
  expect(centsOf(shown[0])).toEqual(within(offsets, 3));
  expect(centsOf(shown.at(-1))).toEqual(within(offsets, 0.5));
  expect(ticked).toEqual([5, 3]);
});

test.each([
  ['guitar-whole-step-down', 200],
  ['guitar', -200],
])('in %s, a strum that is %i cents out has no string in tune', async (instrument, offset) => {
  const strings = new Targets({ ...DEFAULT_SETTINGS, instrument }).strings.map(({ frequency }) => frequency);
  const sound = [{ at: 0.4, strings: offBy(strings, Array(6).fill(offset)) }];
  const { shown, ticked } = await watch({ instrument }, sound, 2.2);
  const offsets = shown.filter(({ chord }) => chord).flatMap(centsOf);
  expect(shown.length).toBeGreaterThan(3);
  expect([ticked, offsets.filter((cents) => cents !== null && Math.abs(cents) < 5)]).toEqual([[], []]);
});

test('strings that are plucked in turn, and left to ring, are not a strum', async () => {
  const strokes = [5, 4, 2, 1, 0].map((index, nth) => ({ at: 0.5 + 1.5 * nth, strings: [GUITAR_HZ[index]] }));
  const { shown } = await watch({ instrument: 'guitar' }, strokes, 8);
  expect(shown.length).toBeGreaterThan(10);
  expect(shown.filter(({ chord }) => chord)).toEqual([]);
});

test('a fretted note whose partials lie on open strings is not a strum', async () => {
  for (const hz of [87.6, 98, 123.5, 164.8]) {
    const { shown } = await watch({ instrument: 'guitar' }, [{ at: 0.3, strings: [hz] }], 1.8);
    expect(shown.filter(({ chord }) => chord)).toEqual([]);
  }
});

test('a pluck after a strum brings the needle back', async () => {
  const strokes = [
    { at: 0.3, strings: offBy(GUITAR_HZ, [9, -9, 9, -9, 9, -9]) },
    { at: 3, strings: [GUITAR_HZ[2]] },
  ];
  const { shown } = await watch({ instrument: 'guitar' }, strokes, 4.5);
  expect(shown.map(({ chord }) => chord !== undefined)).toEqual(shown.map(({ time }) => time < 3.3));
});

test.each([
  ['a fifth on a violin', { instrument: 'violin' }, offBy([293.665, 440], [-7, 3]), [null, -7, 3, null]],
  ['a tuning of octaves', { instrument: 'custom', customStrings: ['A2', 'A3'] }, offBy([110, 220], [4, -9]), [4, -9]],
])('%s shows both strings', async (_, settings, strings, offsets) => {
  const { shown } = await watch(settings, [{ at: 0.3, strings }], 2);
  expect(centsOf(shown.at(-1))).toEqual(offsets.map((cents) => cents && within([cents], 0.5)[0]));
});

test.each([
  ['mandolin', 440],
  ['guitar-12', 246.942],
])(
  'a unison on a %s that is 10 cents apart shows both strings and their beat, and gets no tick',
  async (instrument, hz) => {
    const pair = offBy([hz, hz], [-5, 5]);
    const { shown, ticked } = await watch({ instrument, tolerance: 5 }, [{ at: 0.3, strings: pair }], 2.5);
    expect(centsOf(shown.at(-1))).toEqual(within([-5, 5], 0.5));
    expect(shown.at(-1).chord.voices[0].beatHz).toBeCloseTo(pair[1] - pair[0], 1);
    expect(ticked).toEqual([]);
  },
);

test('a unison that is in tune never shows a beat', async () => {
  const { shown } = await watch({ instrument: 'mandolin' }, [{ at: 0.3, strings: [441, 441] }], 4);
  expect(shown.length).toBeGreaterThan(8);
  expect(shown.filter(({ chord }) => chord)).toEqual([]);
});

test('a beat is reported only after two consecutive readings', async () => {
  const answers = [
    [440, 442],
    [441, 441],
    [439, 442],
    [439, 442],
  ];
  const passed = [];
  const read = async () => answers[passed.length].map((frequency) => ({ frequency, uncertainty: 1 }));
  const onReading = ({ strings }) => passed.push(strings.map(({ frequency }) => frequency));
  const listener = new StrokeAnalyser(RATE, read, { targets: () => [440, 440], onReading });
  const sound = played([{ at: 0, strings: [440] }], 1.6, { sampleRate: RATE });
  for (let at = 0; at < sound.length; at += 441) await listener.append(sound.subarray(at, at + 441));
  expect(passed.join(' ')).toBe('441,441 441,441 440.5,440.5 439,442');
});

test("a 12-string's octave course shows both of its strings", async () => {
  const { shown } = await watch({ instrument: 'guitar-12' }, [{ at: 0.3, strings: offBy([220, 110], [12, -3]) }], 2.3);
  expect(centsOf(shown.at(-1))).toEqual(within([12, -3], 1));
});

/** A stroke at 0.3 s, whose strings a hand damps `after` seconds later at this many dB a second. */
function damped(strings: number[], after: number, dbPerSecond: number) {
  const sound = played([{ at: 0.3, strings }], 4.2, { sampleRate: RATE });
  const gain = (n: number) => 10 ** ((-dbPerSecond * Math.max(0, n / RATE - 0.3 - after)) / 20);
  return sum(
    sound.map((value, n) => value * gain(n)),
    whiteNoise(sound.length, 1e-4, 9),
  );
}

test.each([130, 350])('damping a strum at %i dB a second leaves its reading and its ticks', async (rate) => {
  const offsets = [0, 0, 9, 0, 0, -7];
  const sound = damped(offBy(GUITAR_HZ, offsets), 1.5, rate);
  const { shown, ticked } = await watchSound({ instrument: 'guitar' }, sound);
  expect(centsOf(shown.at(-1))).toEqual(within(offsets, 1));
  expect(shown.at(-1).chord.faded).toBe(true);
  expect(ticked).toEqual([6, 5, 3, 2]);

  const strings = await readStrings(sound, { sampleRate: RATE, targets: GUITAR_HZ });
  expect(strings.map(({ frequency }, i) => 1200 * Math.log2(frequency / GUITAR_HZ[i]))).toEqual(within(offsets, 1));
});

test.each([0.6, 1, 1.6])('one string that is damped after %f s shows no beat', async (after) => {
  const { shown } = await watchSound({ instrument: 'mandolin' }, damped([293.665], after, 350));
  expect(shown.filter(({ chord }) => chord)).toEqual([]);
});

test.each([
  [440, 12, 0.8, 1.1],
  [293.665, 20, 0.5, 1.5],
])('a string at %f Hz whose peg is turned by %i cents shows no beat', async (target, by, from, to) => {
  const hz = (time: number) =>
    target * 2 ** ((by * (Math.max(0, Math.min(1, (time - from) / (to - from))) - 1)) / 1200);
  const string = tone({ hz, seconds: 3.7, sampleRate: RATE, partials: sawtooth(8, 0.1), decay: 0.6 });
  const sound = joined(silence(0.3, RATE), string);
  const { shown } = await watchSound({ instrument: 'mandolin' }, sum(sound, whiteNoise(sound.length, 2e-4)));
  expect(shown.length).toBeGreaterThan(8);
  expect(shown.filter(({ chord }) => chord)).toEqual([]);
});

test('a DC signal has no strings', async () => {
  const strings = await readStrings(new Float32Array(32000).fill(1), { sampleRate: 16000, targets: GUITAR_HZ });
  expect(strings.map(({ frequency }) => frequency)).toEqual([0, 0, 0, 0, 0, 0]);
});
