// Two sets of 48 pairs at 16 kHz: the speech corpus's audiobook readers in its noises, and the same in measured rooms.
import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { peakOf } from '../../support/signals.js';
import { convolve } from '../common/convolve.js';
import { decode } from '../common/decode.js';
import { mean, rms } from '../common/stats.js';
import { placed, RATE } from '../common/stream.js';
import { readWav } from '../common/wav.js';
import { MAX_DELAY, type Mixture } from './mixtures.js';
import { resample } from './resample.js';

const PAIR_RATE = 16000;
const PAIRS = 48;
const PAIRS_PER_SNR = 12;
const SNR_STEP_DB = 5;
const QUICK_STEP = 4;
const LEVEL = 0.05;
/** In a room the noise is this much fainter, and the reference is the direct sound with its early reflections. */
const ROOM_DB = 20;
const EARLY_SECONDS = 0.05;

/** A loader for each file of a manifest's section that has `word` in its name. */
function listed(folder: string, section: string, word = '') {
  const entries: { file: string }[] = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'))[section];
  return entries
    .filter(({ file }) => file.includes(word))
    .map(({ file }) => () => {
      const path = join(folder, file);
      const { rate, samples } = file.endsWith('.wav') ? readWav(path) : { rate: RATE, samples: decode([path])[0] };
      return { name: parse(file).name, samples: resample(samples, rate, PAIR_RATE) };
    });
}

function deviation(x: Float32Array): number {
  const centre = mean(x);
  return rms(x.map((v) => v - centre));
}

function inRoom(speech: Float32Array, measured: Float32Array) {
  const peak = peakOf(measured);
  const direct = measured.findIndex((v) => Math.abs(v) >= peak / 2);
  const response = measured.subarray(Math.max(0, direct - PAIR_RATE / 500));
  return [convolve(speech, response.subarray(0, EARLY_SECONDS * PAIR_RATE)), convolve(speech, response)];
}

function* pairs(corpus: string, quick: boolean, rooms: ReturnType<typeof listed>): Generator<Mixture> {
  const [readers, noises] = [listed(corpus, 'clean', 'libri'), listed(corpus, 'noise')];
  for (let i = 0; i < PAIRS; i += quick ? QUICK_STEP : 1) {
    const reader = readers[Math.floor((i * readers.length) / PAIRS)]();
    const dry = placed(reader.samples, PAIR_RATE / 2, reader.samples.length + PAIR_RATE / 2 + PAIR_RATE / 5);
    const [clean, heard] = rooms.length > 0 ? inRoom(dry, rooms[i % rooms.length]().samples) : [dry, dry];
    const [clip, level] = [noises[i % noises.length](), Math.floor(i / PAIRS_PER_SNR)];
    const noise = clean.map((_, at) => clip.samples[(at + PAIR_RATE * level) % clip.samples.length]);
    const snr = SNR_STEP_DB * level + (rooms.length > 0 ? ROOM_DB : 0);
    const scale = (deviation(heard) / deviation(noise)) * 10 ** (-snr / 20);
    const noisy = heard.map((v, at) => v + scale * noise[at]);
    const gain = Math.min(LEVEL / deviation(heard), 0.98 / peakOf(noisy));
    const [reference, input] = [clean, noisy].map((x) =>
      resample(
        x.map((v) => gain * v),
        PAIR_RATE,
        RATE,
      ),
    );
    const about = { utterance: reader.name, sourceRate: PAIR_RATE, group: 'paired', noise: clip.name, snr };
    yield { ...about, input: placed(input, 0, reference.length + MAX_DELAY), reference, start: 0 };
  }
}

export const noisePairs = (corpus: string, { quick = false } = {}) => pairs(corpus, quick, []);

/** The rooms are those of the situations corpus beside it. */
export const roomPairs = (corpus: string, { quick = false } = {}) =>
  pairs(corpus, quick, listed(join(corpus, '../situations'), 'rooms'));
