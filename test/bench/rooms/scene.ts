// Puts notes in rooms. Times are in seconds and levels are RMS.
import { cents, scaled } from '../../support/signals.js';
import { convolve } from '../common/convolve.js';
import { mean, rms } from '../common/stats.js';
import { placed, toSamples } from '../common/stream.js';
import { type PitchReading } from '../pitch/runner.js';
import { butterworth, random } from '../pitch/signals.js';
import { type Note, type Sound } from './corpus.js';

/** Readings this soon after an onset are not yet expected to be right. */
export const SETTLE = 0.15;
/** A system may spend this long learning the room. */
export const WARM_UP = 1;

const MICROPHONE_HZ = { flat: 20, phone: 150 };
const LEVEL_WINDOW = 0.05;
const LOOP_FADE = 0.25;

type Microphone = keyof typeof MICROPHONE_HZ;

export const midiToHz = (midi: number) => 440 * 2 ** ((midi - 69) / 12);
export const isNote = (hz: number, note: number) => hz > 0 && Math.abs(cents(hz, note)) <= 50;
export const during = (readings: PitchReading[], from: number, to = Infinity) =>
  readings.filter(({ time }) => time >= from && time < to);
export const toneless = <T extends { tonal: boolean }>(rooms: T[]) => rooms.filter((room) => !room.tonal);

/** The mean of each key over the clips, so that every clip weighs the same. */
export function averages<Key extends string>(clips: Record<NoInfer<Key>, number>[], keys: readonly Key[]) {
  const average = (key: Key) => mean(clips.map((clip) => clip[key]).filter(Number.isFinite));
  return {
    count: clips.length,
    ...(Object.fromEntries(keys.map((key) => [key, average(key)])) as Record<Key, number>),
  };
}

/** Deals the items in a seeded order, over and over, so that each is used equally often. */
export function dealer<T>(items: T[], seed: string) {
  const { between } = random(seed);
  const order = items.map((item) => [between(0, 1), item] as const).sort((a, b) => a[0] - b[0]);
  let dealt = 0;
  return () => order[dealt++ % order.length][1];
}

export const microphone = (samples: Float32Array, kind: Microphone) =>
  samples.map(butterworth('high', MICROPHONE_HZ[kind]));
export const reverberate = (samples: Float32Array, response: Sound) =>
  convolve(placed(samples, 0, samples.length + response.samples.length), response.samples);

export function addAt(target: Float32Array, samples: Float32Array, seconds: number, gain = 1) {
  const start = toSamples(seconds);
  const length = Math.min(samples.length, target.length - start);
  for (let i = 0; i < length; i++) target[start + i] += gain * samples[i];
  return target;
}

/** A recorded note retuned to `hz` by cubic resampling, and damped over its last `release` seconds. */
export function play(
  note: Pick<Note, 'samples' | 'hz'>,
  hz: number,
  { from = 0, seconds = Infinity, release = 0.1 } = {},
) {
  const x = note.samples.subarray(toSamples(from));
  const step = hz / note.hz;
  const out = new Float32Array(Math.min(Math.floor((x.length - 4) / step), toSamples(seconds)));
  const [rise, fall] = [toSamples(from ? 0.01 : 0.002), toSamples(release)];
  for (let n = 0; n < out.length; n++) {
    const i = Math.floor(n * step);
    const t = n * step - i;
    const [a, b, c, d] = [x[i], x[i + 1], x[i + 2], x[i + 3]];
    const value = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    out[n] = value * Math.min(1, n / rise, (out.length - n) / fall);
  }
  return out;
}

/** The recording of an instrument nearest to `hz`, as a sampler would choose. */
export const nearest = <T extends Pick<Note, 'hz'>>(notes: T[], hz: number) =>
  notes.reduce((a, b) => (Math.abs(cents(b.hz, hz)) < Math.abs(cents(a.hz, hz)) ? b : a));

/** The notes of each instrument in the given families, lowest first. */
export function instruments(notes: Note[], families: string[]) {
  const chosen = notes.filter(({ family }) => families.includes(family));
  const names = [...new Set(chosen.map(({ instrument }) => instrument))];
  return names.map((name) => chosen.filter(({ instrument }) => instrument === name));
}

/** A note's level against time and at its attack, leaving out thump and rumble below its pitch. */
export function envelope(samples: Float32Array, hz: number) {
  const [first, second] = [butterworth('high', 0.6 * hz), butterworth('high', 0.6 * hz)];
  const tone = samples.map((x) => second(first(x)));
  const size = toSamples(LEVEL_WINDOW);
  const levels: number[] = [];
  for (let at = 0; at + size <= tone.length; at += size) levels.push(rms(tone.subarray(at, at + size)));
  return {
    attack: Math.max(...levels),
    at: (seconds: number) => levels[Math.floor(seconds / LEVEL_WINDOW)] ?? 0,
    lastAbove: (level: number) => LEVEL_WINDOW * (levels.findLastIndex((value) => value >= level) + 1),
  };
}

/** A room as the microphone hears it, at `level`, looped with a cross-fade if it is too short. */
export function roomSound({ samples }: Sound, seconds: number, kind: Microphone, level: number) {
  const fade = toSamples(LOOP_FADE);
  const period = samples.length - fade;
  const out = new Float32Array(toSamples(seconds));
  for (let n = 0; n < out.length; n++) {
    const i = n % period;
    out[n] =
      n < period || i >= fade
        ? samples[i]
        : Math.sqrt(i / fade) * samples[i] + Math.sqrt(1 - i / fade) * samples[period + i];
  }
  const heard = microphone(out, kind);
  return scaled(heard, level / rms(heard));
}
