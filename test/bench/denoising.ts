// The tables of docs/denoising.md: tsx test/bench/denoising.ts CORPUS [held-out] [stages] [music]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sum, whiteNoise } from '../support/signals.js';
import { writeHalf } from '../training/halves.js';
import { parseVariant } from './common/kalmonic.js';
import { mean, spread } from './common/stats.js';
import { placed, RATE, toSamples } from './common/stream.js';
import { fixed, table } from './common/table.js';
import { readWav } from './common/wav.js';
import { loadCorpus } from './pitch/corpus.js';
import { siSdr } from './speech/metrics.js';
import { mix } from './speech/mixtures.js';
import { commonDelay, render } from './speech/score.js';
import { scoreSpeech } from './speech/suite.js';
import { DENOISERS } from './speech/systems.js';

/** `skip` takes the bits of dsp-as/denoise/stages.ts. */
const STAGES = {
  'Everything on': 'kalmonic',
  'No hum canceller': 'kalmonic:hum=off',
  'No comb': 'kalmonic:skip=1',
  'Wiener rule for the network': 'kalmonic:skip=2',
  'Wiener rule, no comb': 'kalmonic:skip=3',
  'No note guard': 'kalmonic:skip=4',
  'Comb alone': 'kalmonic:listen=harmonics',
  'Constant-BW comb': 'kalmonic:comb=constant-bw',
  'Constant-Q comb': 'kalmonic:comb=constant-q',
  'Composite comb': 'kalmonic:comb=composite',
};

const MUSIC = {
  '`instrument`': 'kalmonic:mode=instrument',
  '`instrument`, no comb': 'kalmonic:mode=instrument,skip=1',
  '`instrument`, no note guard': 'kalmonic:mode=instrument,skip=4',
  '`speech`': 'kalmonic',
  'RNNoise 2018': 'rnnoise-2018',
};

const [corpus, ...asked] = process.argv.slice(2);

async function heldOut(title: string, systems: Record<string, string>, quick: boolean): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  try {
    writeHalf(join(corpus, 'speech'), 'held-out', folder);
    const results = await scoreSpeech({ corpus: folder, systems: Object.values(systems), quick });
    const rows = results.map(({ groups }, index) => ({
      system: Object.keys(systems)[index],
      ...Object.fromEntries(
        groups.map((row) => [row.group, `${fixed(row.siSdrGain ?? row.siSdrOut, 1)} / ${fixed(row.stoiOut, 3)}`]),
      ),
    }));
    return table(title, rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Single notes, three notes at once, and singing: clean, and in white noise and rain at 5 dB. */
async function music(): Promise<string> {
  const { notes, voice } = loadCorpus(join(corpus, 'pitch'));
  const played = spread(notes, 24).map(({ samples }) => placed(samples, 0, 2 * RATE));
  const chords = played.slice(5, 15).map((low, i) => sum(low, played[i + 7], played[i + 9]));
  const song = voice.find(({ file }) => file.includes('vocadito'))!.samples;
  const phrases = [0, 1, 2].map((part) => song.subarray(toSamples(8 * part), toSamples(8 * part + 8)));
  const rain = readWav(join(corpus, 'speech/noise/rain.wav')).samples;
  const noises = { white: whiteNoise(rain.length, 1), rain, clean: null };
  const rows = [];
  for (const [system, name] of Object.entries(MUSIC)) {
    const variant = parseVariant(name);
    const create = variant ? DENOISERS.kalmonic(variant) : DENOISERS.peers[name];
    const probe = mix(phrases[0], null, 0, -25);
    const delay = commonDelay([probe], [(await render(create, probe.input)).output]);
    const row: Record<string, string> = { system };
    for (const [kind, sounds] of Object.entries({ notes: played, chords, singing: phrases })) {
      const cells = [];
      for (const noise of Object.values(noises)) {
        const scores = [];
        for (const sound of sounds) {
          const { input, reference, start } = mix(sound, noise, 5, -25);
          const score = (x: Float32Array) => siSdr(reference, x.subarray(start, start + reference.length));
          scores.push(score((await render(create, input)).output.subarray(delay)) - (noise ? score(input) : 0));
        }
        cells.push(fixed(mean(scores), 1));
      }
      row[kind] = cells.join(' / ');
    }
    rows.push(row);
  }
  return table('Music: SI-SDR gain in white noise / in rain / SI-SDR of the clean sound, in dB', rows);
}

const PEERS = { Kalmonic: 'kalmonic', Speex: 'speex', 'RNNoise 2018': 'rnnoise-2018', GTCRN: 'gtcrn' };
const TABLES: Record<string, () => Promise<string>> = {
  'held-out': () => heldOut('The held-out half', PEERS, false),
  stages: () => heldOut('Stages, on 12 utterances of the held-out half', STAGES, true),
  music,
};

if (!corpus || asked.some((name) => !Object.hasOwn(TABLES, name))) {
  console.error(`Usage: tsx test/bench/denoising.ts CORPUS [${Object.keys(TABLES).join('] [')}]`);
  process.exit(1);
}
for (const name of asked.length > 0 ? asked : Object.keys(TABLES)) process.stdout.write(await TABLES[name]());
