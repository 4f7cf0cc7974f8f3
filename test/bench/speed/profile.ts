import { Session } from 'node:inspector/promises';
import { rebuild, withNames } from '../common/rebuild.js';
import { mapValues } from '../common/stats.js';
import type { Case } from './timing.js';

const SAMPLING_MICROSECONDS = 200;

/** The first match with a function's path names its stage. Time in shared maths goes to the stage that called it. */
const STAGES: Record<string, RegExp> = {
  'hum canceller': /^dsp-as\/hum\//,
  'Hilbert stage': /^dsp-as\/filters\/hilbert/,
  'choice of the note': /^dsp-as\/(note\/|network\/note-)/,
  'period finder': /^dsp-as\/pitch\/period/,
  'NHE and its readout': /^dsp-as\/pitch\//,
  'comb bank': /^dsp-as\/(filters|denoise)\/comb/,
  'voice network': /^dsp-as\/(network|denoise)\/voice-/,
  'noise estimate': /^dsp-as\/noise\//,
  'spectral stage': /^dsp-as\/denoise\//,
  'mixer and meters': /^dsp-as\/(chain|realtime)/,
  'copying in and out': /worklet\/core/,
};

/** The engine with its names, and with only small functions inlined, so that a profile can tell the stages apart. */
export async function profilingModule(): Promise<WebAssembly.Module> {
  const binary = await rebuild(await withNames('dsp-as/realtime.ts'), (module, binaryen) => {
    binaryen.setDebugInfo(true);
    binaryen.setPassArgument('no-inline', '*#process');
    module.runPasses(['no-inline']);
    return module;
  });
  return WebAssembly.compile(binary);
}

/** Each stage's share of the engine's time in a V8 CPU profile. */
export async function stageShares({ start, blocks }: Case, passes: number): Promise<Record<string, number>> {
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
  const hits = mapValues(STAGES, () => 0);
  const visit = (id: number, callerStage?: string) => {
    const { callFrame, hitCount = 0, children = [] } = nodes.get(id)!;
    const { functionName, url } = callFrame;
    if (functionName === 'createCore') return;
    const path = url.startsWith('wasm:') ? functionName.replace(/^\$/, '') : url;
    const stage = Object.keys(STAGES).find((name) => STAGES[name].test(path)) ?? callerStage;
    if (stage) hits[stage] += hitCount;
    for (const child of children) visit(child, stage);
  };
  visit(profile.nodes[0].id);
  const total = Object.values(hits).reduce((a, b) => a + b);
  return mapValues(hits, (count) => count / total);
}
