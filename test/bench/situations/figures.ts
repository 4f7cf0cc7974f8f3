// Each figure is a function of a scene and a system's output for it, with the system's delay removed.
import { energy, mean } from '../common/stats.js';
import { RATE, toSamples } from '../common/stream.js';
import { siSdr } from '../speech/metrics.js';
import { MAX_DELAY } from '../speech/mixtures.js';
import { stoiAgainst } from '../speech/stoi.js';
import type { Scene } from './scene.js';

export interface Figure {
  unit: string;
  better: 'higher' | 'lower';
  of(scene: Scene, output: Float32Array): number;
}

/** One input, and the figures to take from it. */
export interface Case {
  name: string;
  scene: Scene;
  figures: Record<string, Figure>;
}

type Span = [from: number, to: number];

/** Nobody hears more than this, and a gate that reaches zero in one case must not make up for a leak in another. */
const MOST_DB = 40;
const WINDOW = toSamples(0.1);
const DROPOUT_DB = 6;
/** Windows this far below the average are breaths and rests. */
const REST = 10 ** (-20 / 10);
/** Time to close after a sound, and to settle after a cold start. */
const GRACE = toSamples(0.25);

const during = ({ start, end }: Scene, x: Float32Array) => x.subarray(start, end);
const higher = (unit: string, of: Figure['of']): Figure => ({ unit, better: 'higher', of });
const lower = (unit: string, of: Figure['of']): Figure => ({ unit, better: 'lower', of });

/** How much less of the reference the output holds than the input. Noise that is let through does not count for it. */
function lossBetween({ input, reference, start }: Scene, output: Float32Array, from: number, to: number): number {
  let [before, after] = [0, 0];
  for (let i = from; i < to; i++) {
    before += reference[i] * input[start + i];
    after += reference[i] * output[start + i];
  }
  return after > 0 ? Math.min(MOST_DB, 20 * Math.log10(Math.max(before, 0) / after)) : MOST_DB;
}

function cutOver(spans: Span[], input: Float32Array, output: Float32Array): number {
  const total = (x: Float32Array) => spans.reduce((sum, [from, to]) => sum + energy(x.subarray(from, to)), 0);
  return Math.min(MOST_DB, 10 * Math.log10(total(input) / total(output)));
}

const pauseAfter = ({ input, end }: Scene): Span => [end + GRACE, input.length - MAX_DELAY];

const stoiScorers = new WeakMap<Scene, (x: Float32Array) => number>();
function stoiOf(scene: Scene, x: Float32Array): number {
  if (!stoiScorers.has(scene)) stoiScorers.set(scene, stoiAgainst(scene.reference, RATE));
  return stoiScorers.get(scene)!(during(scene, x));
}

export const fidelity = higher('dB', (scene, output) => siSdr(scene.reference, during(scene, output)));
export const siSdrGain = higher('dB', (scene, output) => fidelity.of(scene, output) - fidelity.of(scene, scene.input));
export const stoi = higher('STOI', stoiOf);
export const stoiGain = higher('STOI', (scene, output) => stoiOf(scene, output) - stoiOf(scene, scene.input));

export const cutInPauses = higher('dB', (scene, output) =>
  cutOver([[GRACE, scene.start], pauseAfter(scene)], scene.input, output),
);
export const cutAfterwards = higher('dB', (scene, output) => cutOver([pauseAfter(scene)], scene.input, output));
export const cutAtOnset = higher('dB', ({ input, start }, output) =>
  cutOver([[start, start + toSamples(0.5)]], input, output),
);

// A change of level counts in either direction, so that make-up gain cannot hide a loss.
export const loss = lower('dB', (scene, output) => Math.abs(lossBetween(scene, output, 0, scene.reference.length)));
export const lossAtOnset = lower('dB', (scene, output) => Math.abs(lossBetween(scene, output, 0, toSamples(0.3))));

export const dropouts = lower('share', (scene, output) => {
  const { reference } = scene;
  const floor = (REST * WINDOW * energy(reference)) / reference.length;
  const lost = [];
  for (let at = 0; at + WINDOW <= reference.length; at += WINDOW) {
    if (energy(reference.subarray(at, at + WINDOW)) < floor) continue;
    lost.push(lossBetween(scene, output, at, at + WINDOW) > DROPOUT_DB ? 1 : 0);
  }
  return mean(lost);
});

/** Mean, median and worst of one figure's values, which are keyed by case. */
export function summarise(values: [name: string, value: number][], { unit, better }: Figure) {
  const ranked = values.toSorted(([, a], [, b]) => (better === 'higher' ? a - b : b - a));
  const numbers = ranked.map(([, value]) => value);
  const median = (numbers[(numbers.length - 1) >> 1] + numbers[numbers.length >> 1]) / 2;
  return { mean: mean(numbers), median, worst: numbers[0], worstCase: ranked[0][0], unit, better };
}
