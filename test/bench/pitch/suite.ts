import { loadSystem, type SuiteOptions } from '../common/systems.js';
import { loadCorpus } from './corpus.js';
import { scoreFalseReadings } from './false-readings.js';
import { scoreNotes } from './notes.js';
import { precisionBound, scorePrecision, type Precision } from './precision.js';
import { createRunner } from './runner.js';
import { DETECTORS } from './systems.js';
import { scoreVibrato } from './vibrato.js';
import { scoreVoice } from './voice.js';

export const PITCH_MEASURES = {
  notes: scoreNotes,
  precision: scorePrecision,
  vibrato: scoreVibrato,
  voice: scoreVoice,
  false: scoreFalseReadings,
};

export type PitchMeasure = keyof typeof PITCH_MEASURES;
export type PitchScores = { [Measure in PitchMeasure]: Awaited<ReturnType<(typeof PITCH_MEASURES)[Measure]>> };

export interface PitchResults {
  systems: Record<string, Partial<PitchScores> & { cpuMsPerSecond: number }>;
  bound?: Precision;
}

/** Scores pitch detectors, by every measure unless `only` names some. */
export async function scorePitch(options: SuiteOptions & { only?: string[] }): Promise<PitchResults> {
  const { quick = false, only } = options;
  const measures = Object.entries(PITCH_MEASURES).filter(([measure]) => only?.includes(measure) ?? true);
  const corpus = loadCorpus(options.corpus);
  const results: PitchResults = { systems: {} };
  if (only?.includes('precision') ?? true) results.bound = precisionBound(quick);
  for (const name of options.systems) {
    const { track, cpuMsPerSecond } = createRunner(await loadSystem(DETECTORS, name));
    const scores = [];
    for (const [measure, score] of measures) scores.push([measure, await score({ track, corpus, quick })]);
    results.systems[name] = { ...Object.fromEntries(scores), cpuMsPerSecond: cpuMsPerSecond() };
  }
  return results;
}
