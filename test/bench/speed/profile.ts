import { Session } from 'node:inspector/promises';
import { rebuild, withNames } from '../common/rebuild.js';
import { once } from '../common/stream.js';
import type { Case } from './timing.js';

const SAMPLING_MICROSECONDS = 200;
/** A function that has one caller is inlined only up to this many operations. The shipped build has no such limit. */
const MOST_INLINED = 60;

const COMB_NHE = "the comb's NHE";
const READING_NHE = 'NHE and its readout';

/** The first match with a function's path names its stage. Time in shared maths goes to the stage that called it. */
export const STAGES: Record<string, RegExp> = {
  'hum canceller': /^dsp-as\/hum\//,
  'Hilbert stage': /^dsp-as\/filters\/hilbert/,
  'note classifier': /^dsp-as\/(note\/|network\/note-)/,
  'period finder': /^dsp-as\/pitch\/period/,
  [COMB_NHE]: /^dsp-as\/pitch\/voice-pitch/,
  [READING_NHE]: /^dsp-as\/pitch\//,
  'comb bank': /^dsp-as\/filters\/comb/,
  'voice network': /^dsp-as\/network\/(voice-|light-)/,
  'its features': /^dsp-as\/speech\/(features|long-|feature-map|loudness)/,
  'noise estimate': /^dsp-as\/noise\//,
  'spectral stage': /^dsp-as\/(filters|speech|music)\//,
  'mixer and meters': /^dsp-as\/(chain|realtime)/,
  'copying in and out': /worklet\/core/,
};

/** The engine with its names, and with only small functions inlined, so that a profile can tell its parts apart. */
export const profilingBinary = once(async () =>
  rebuild(await withNames('dsp-as/realtime.ts'), (module, binaryen) => {
    binaryen.setDebugInfo(true);
    binaryen.setOneCallerInlineMaxSize(MOST_INLINED);
    return module;
  }),
);

/** The shares of the engine's time in a V8 CPU profile: of each stage, and of each function without its callees. */
export async function profileShares({ start, blocks }: Case, passes: number) {
  const playAll = async () => {
    const play = await start();
    for (let index = 0; index < blocks; index++) play(index);
  };
  await playAll();
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.setSamplingInterval', { interval: SAMPLING_MICROSECONDS });
  await session.post('Profiler.start');
  for (let pass = 0; pass < passes; pass++) await playAll();
  const { profile } = await session.post('Profiler.stop');
  session.disconnect();

  const nodes = new Map(profile.nodes.map((node) => [node.id, node]));
  const hits: { stage: string; path: string; count: number }[] = [];
  const visit = (id: number, callerStage?: string) => {
    const { callFrame, hitCount = 0, children = [] } = nodes.get(id)!;
    const { functionName, url } = callFrame;
    if (functionName === 'createCore') return;
    const path = url.startsWith('wasm:') ? functionName.replace(/^\$/, '') : url;
    const own = Object.keys(STAGES).find((name) => STAGES[name].test(path));
    // Both NHEs run the same functions.
    const stage = callerStage === COMB_NHE && own === READING_NHE ? callerStage : (own ?? callerStage);
    if (stage) hits.push({ stage, path, count: hitCount });
    for (const child of children) visit(child, stage);
  };
  visit(profile.nodes[0].id);
  const total = hits.reduce((sum, { count }) => sum + count, 0);
  const sharesBy = (key: 'stage' | 'path') => {
    const shares: Record<string, number> = {};
    for (const hit of hits) shares[hit[key]] = (shares[hit[key]] ?? 0) + hit.count / total;
    return shares;
  };
  return { stages: sharesBy('stage'), functions: sharesBy('path') };
}
