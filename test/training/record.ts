// Makes training clips: tsx test/training/record.ts CORPUS OUTPUT FIRST_SEED COUNT
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULTS } from '../../worklet/parameters.js';
import { rms } from '../bench/common/stats.js';
import { readWav } from '../bench/common/wav.js';
import { resample } from '../bench/speech/resample.js';
import { compileProbe } from '../support/probe.js';
import { fromDecibels } from '../support/signals.js';
import { half } from './halves.js';
import { noise } from './noises.js';
import { addAt, bandLimit, dice, reverberate, shape, type Studio } from './studio.js';
import { voice } from './voices.js';

// As in clip.h.
const FRAMES = 960;
const FEATURE_BYTES = 48 * 5 + 4;
const POWER_BYTES = 48 * 6 * 4;

const RATES = [8000, 16000, 16000, 16000, 16000, 22050, 48000, 48000, 48000, 48000];

/** A mixture, and the part of it that is wanted. */
function scene(s: Studio) {
  const kind = s.uniform();
  const wanted = kind < 0.04 ? new Float32Array(s.length) : voice(s);
  if (s.chance(0.12)) reverberate(s, wanted, s.around(0.15, 0.8));
  const unwanted = kind > 0.89 ? new Float32Array(s.length) : noise(s);
  if (s.chance(0.1)) {
    const [when, before, after] = [s.between(0.3, 3.5), s.pick([0, 0.1, 0.2, 0.4, 1]), s.pick([1, 1, 1, 0.3])];
    shape(s, unwanted, (t) => (t < when ? before : after));
  }
  const cutoff = s.pick([3500, 7000, 7600, 7600, 7600, 11000, 16000, Infinity, Infinity, Infinity]) / s.rate;
  bandLimit(wanted, cutoff);
  const level = rms(unwanted);
  if (s.chance(0.75)) bandLimit(unwanted, cutoff);
  const snrDb = s.chance(0.8) ? s.between(-3, 13) : s.between(13, 35);
  const mixture = addAt(wanted.slice(), unwanted, 0, level && (fromDecibels(-snrDb) * level) / rms(unwanted));
  return [mixture, wanted].map((x) => addAt(new Float32Array(s.length), x, 0, 0.05));
}

const [corpus, output, firstSeed, count] = process.argv.slice(2);
const training = half(join(corpus, 'speech'), 'training');
const load = (entries: { file: string }[], sampleRate: number) =>
  entries.map(({ file }) => {
    const { rate, samples } = readWav(file);
    const converted = resample(samples, rate, sampleRate);
    return addAt(new Float32Array(converted.length), converted, 0, 1 / rms(converted));
  });
const recordings = new Map(
  [...new Set(RATES)].map((rate) => [rate, { voices: load(training.clean, rate), noises: load(training.noise, rate) }]),
);
const newRecorder = await compileProbe('test/training/recorder.ts');

writeFileSync(output, '');
for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(count); seed++) {
  const chance = dice(seed);
  const rate = chance.pick(RATES);
  const { call, floats } = newRecorder();
  const [comb, bandwidth] = chance.chance(0.85)
    ? [0, DEFAULTS.bandwidth]
    : [chance.pick([0, 1, 2, 3]), chance.around(5, 80)];
  const { harmonics, minPitch, maxPitch } = DEFAULTS;
  const step = call.start(comb, bandwidth, harmonics, minPitch, maxPitch, rate, Number(chance.chance(0.95)));
  const [mixture, wanted] = scene({ ...chance, ...recordings.get(rate)!, rate, length: (FRAMES + 1) * step });
  const [mixtureIn, wantedIn] = [floats(call.mixtureAddress(), step), floats(call.wantedAddress(), step)];
  const features = new Uint8Array(mixtureIn.buffer, call.featuresAddress(), FEATURE_BYTES);
  const powers = new Uint8Array(mixtureIn.buffer, call.powersAddress(), POWER_BYTES);
  const clip = new Uint8Array(FRAMES * (FEATURE_BYTES + POWER_BYTES));
  for (let frame = 0; frame <= FRAMES; frame++) {
    mixtureIn.set(mixture.subarray(frame * step, (frame + 1) * step));
    wantedIn.set(wanted.subarray(frame * step, (frame + 1) * step));
    call.step();
    if (frame < FRAMES) clip.set(features, frame * (FEATURE_BYTES + POWER_BYTES));
    if (frame > 0) clip.set(powers, frame * (FEATURE_BYTES + POWER_BYTES) - POWER_BYTES);
  }
  appendFileSync(output, clip);
}
