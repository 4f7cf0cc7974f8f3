import { cents } from '../../support/signals.js';
import { rms, spread } from '../common/stats.js';
import { RATE, toSamples } from '../common/stream.js';
import type { Clip } from './corpus.js';
import type { PitchReading, Trial } from './runner.js';
import { CONDITIONS } from './signals.js';

const VOICE_CONDITIONS = ['clean', 'white 10 dB', 'white 0 dB'];
const MAX_DELAY_MS = 50;

interface Run {
  clip: Clip;
  readings: PitchReading[];
}

/** Truth in Hz at a time: 0 when unvoiced, undefined outside the annotation. */
function truthAt({ f0, hop, firstFrame }: Clip, time: number): number | undefined {
  const at = (time - firstFrame) / hop;
  const [a, b] = [f0[Math.floor(at)], f0[Math.ceil(at)]];
  const continuous = a && b && Math.abs(cents(b, a)) < 300;
  return continuous ? a * (b / a) ** (at % 1) : f0[Math.round(at)];
}

const voicedLevel = (clip: Clip) => rms(clip.samples.filter((_, i) => (truthAt(clip, i / RATE) ?? 0) > 0));

function compare(runs: Run[], delayMs: number) {
  const count = { voiced: 0, unvoiced: 0, heard: 0, right: 0, gross: 0, falseAlarm: 0 };
  for (const { clip, readings } of runs) {
    for (const { time, hz } of readings) {
      const truth = truthAt(clip, time - delayMs / 1000);
      if (truth === undefined) continue;
      count[truth ? 'voiced' : 'unvoiced']++;
      if (!hz) continue;
      count[truth ? 'heard' : 'falseAlarm']++;
      if (truth && Math.abs(cents(hz, truth)) <= 50) count.right++;
      if (truth && Math.abs(hz / truth - 1) > 0.2) count.gross++;
    }
  }
  return {
    accuracy: count.right / count.voiced,
    gross: count.gross / count.heard,
    recall: count.heard / count.voiced,
    falseAlarm: count.falseAlarm / count.unvoiced,
  };
}

/** The delay is the one that gives the best clean accuracy; every condition then uses it. */
export async function scoreVoice({ track, corpus, quick }: Trial) {
  const shorten = (clip: Clip) => ({ ...clip, samples: clip.samples.subarray(0, toSamples(8)) });
  const clips = quick ? spread(corpus.voice, 8).map(shorten) : corpus.voice;
  const levels = clips.map(voicedLevel);
  const result = { delayMs: 0, conditions: {} as Record<string, ReturnType<typeof compare>> };
  for (const condition of VOICE_CONDITIONS) {
    const runs: Run[] = [];
    for (const [i, clip] of clips.entries()) {
      const input = CONDITIONS[condition](clip.samples, levels[i], clip.file);
      runs.push({ clip, readings: await track(input, 'voice') });
    }
    if (condition === 'clean') {
      const byDelay = Array.from({ length: MAX_DELAY_MS + 1 }, (_, ms) => compare(runs, ms).accuracy);
      result.delayMs = Math.max(0, byDelay.indexOf(Math.max(...byDelay)));
    }
    result.conditions[condition] = compare(runs, result.delayMs);
  }
  return result;
}
