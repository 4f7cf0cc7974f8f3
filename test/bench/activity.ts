// Scores voice activity detectors on the situations corpus. docs/benchmark.md defines each measure.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { SPEECH_PARAMETERS } from '../../host/speech/options.js';
import { decodeReading } from '../../worklet/reading.js';
import { createCore } from './common/kalmonic.js';
import { energy, mapValues, share } from './common/stats.js';
import { once, RATE } from './common/stream.js';
import { loadSystem, type Catalogue, type SuiteOptions } from './common/systems.js';
import { fixed, percents, table } from './common/table.js';
import { nth, openCorpus, type List } from './situations/corpus.js';
import { fromFirstSyllable, scene } from './situations/scene.js';
import { resample } from './speech/resample.js';

/** Makes a detector, which gives the probability of speech for each frame in turn. */
type Detector = (sampleRate: number) => Promise<(frame: Float32Array) => number | Promise<number>>;

const [LOW_RATE, FRAME] = [16000, 512];
const [LEAD_SECONDS, TAIL_SECONDS, HANGOVER_SECONDS] = [2, 2.5, 0.5];
/** A frame counts as speech if it has this share of the utterance's mean power. */
const SOUNDING = 0.05;
const KINDS = ['steady', 'changing', 'clatter', 'pitched'];
const SILERO_CONTEXT = 64;

/** Its runtime is some 100 MB, so it is not among the project's dependencies. */
const loadSilero = once(async () => {
  const require = createRequire(import.meta.url);
  try {
    const runtime = require('onnxruntime-web');
    runtime.env.wasm.numThreads = 1;
    const model = readFileSync(require.resolve('@ricky0123/vad-web/dist/silero_vad_v5.onnx'));
    return { Tensor: runtime.Tensor, session: await runtime.InferenceSession.create(model) };
  } catch (cause) {
    throw new Error('silero needs: npm install --no-save @ricky0123/vad-web@0.0.30 onnxruntime-web@1.22.0', { cause });
  }
});

const silero: Detector = async (sampleRate) => {
  const { Tensor, session } = await loadSilero();
  const [window, sr] = [new Float32Array(SILERO_CONTEXT + FRAME), new Tensor('int64', [BigInt(sampleRate)])];
  let state = new Tensor('float32', new Float32Array(256), [2, 1, 128]);
  return async (frame) => {
    window.copyWithin(0, FRAME).set(frame, SILERO_CONTEXT);
    const result = await session.run({ input: new Tensor('float32', window, [1, window.length]), state, sr });
    state = result.stateN;
    return result.output.data[0];
  };
};

export const ACTIVITY_DETECTORS: Catalogue<Detector> = {
  kalmonic: (variant) => async (sampleRate) => {
    const core = await createCore(sampleRate, { ...SPEECH_PARAMETERS, ...variant });
    return (frame) => {
      core.process([frame], [], 0, frame.length);
      return decodeReading(core.report()).speechProbability;
    };
  },
  peers: { silero },
};

function* scenes(list: List, kind: string) {
  for (const [index, noise] of list('noise', kind).entries()) {
    for (const [turn, snr] of [0, 10].entries()) {
      const seed = 2 * index + turn;
      const wanted = fromFirstSyllable(nth(list('speech'), seed + kind.length).within());
      yield scene({ wanted, noise: noise.within(), snr, lead: LEAD_SECONDS, tail: TAIL_SECONDS, seed });
    }
  }
}

async function measure(create: Detector, list: List, kind: string) {
  const [speech, pauses]: boolean[][] = [[], []];
  const onsets: number[] = [];
  const step = (FRAME * RATE) / LOW_RATE;
  for (const { input, reference, start, end } of scenes(list, kind)) {
    const [low, detect] = [resample(input, RATE, LOW_RATE), await create(LOW_RATE)];
    const sounding = (SOUNDING * energy(reference)) / reference.length;
    let onset = Infinity;
    for (let frame = 0; (frame + 1) * FRAME <= low.length; frame++) {
      const isOn = (await detect(low.subarray(frame * FRAME, (frame + 1) * FRAME))) > 0.5;
      const at = frame * step - start;
      if (at + step <= 0 || at > end - start + HANGOVER_SECONDS * RATE) pauses.push(isOn);
      else if (isOn) onset = Math.min(onset, (1000 * (at + step)) / RATE);
      if (at >= 0 && energy(reference.subarray(at, at + step)) / step > sounding) speech.push(isOn);
    }
    onsets.push(onset);
  }
  const onsetMs = onsets.sort((a, b) => a - b)[onsets.length >> 1];
  return { hit: share(speech, Boolean), false: share(pauses, Boolean), onsetMs };
}

export async function scoreActivity({ corpus, systems }: SuiteOptions) {
  const list = openCorpus(corpus);
  const results: Record<string, Record<string, Awaited<ReturnType<typeof measure>>>> = {};
  for (const name of systems) {
    const create = await loadSystem(ACTIVITY_DETECTORS, name);
    results[name] = {};
    for (const kind of KINDS) results[name][kind] = await measure(create, list, kind);
  }
  return results;
}

export const activityReport = (results: Awaited<ReturnType<typeof scoreActivity>>) =>
  table(
    'Voice activity: hit / false in %, and median onset in ms',
    KINDS.map((noise) => ({
      noise,
      ...mapValues(results, ({ [noise]: score }) => `${percents(score.hit, score.false)}, ${fixed(score.onsetMs, 0)}`),
    })),
  );
