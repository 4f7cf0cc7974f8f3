import { BLOCK, cpuMs, RATE } from '../common/stream.js';
import type { PitchCorpus } from './corpus.js';
import type { Detector, Task } from './systems.js';

const HOP = 4 * BLOCK;

/** Seconds between readings. */
export const READ_PERIOD = HOP / RATE;

/** `time` is the end of the last block fed, and `hz` is 0 for no pitch. */
export interface PitchReading {
  time: number;
  hz: number;
  /** 0 from a detector that states none. */
  confidence: number;
}

export type Track = (samples: Float32Array, task: Task) => Promise<PitchReading[]>;

/** What a measure works with. */
export interface Trial {
  track: Track;
  corpus: PitchCorpus;
  quick: boolean;
}

/** Feeds each signal to a new instance of a detector, and adds up the CPU time that feeding and reading take. */
export function createRunner(create: Detector) {
  let totalMs = 0;
  let audioSeconds = 0;

  async function track(samples: Float32Array, task: Task): Promise<PitchReading[]> {
    const detector = await create(RATE, task);
    const block = new Float32Array(BLOCK);
    const readings: PitchReading[] = [];
    totalMs += cpuMs(() => {
      for (let end = BLOCK; end <= samples.length; end += BLOCK) {
        // A copy, so that the rest of the file is out of the detector's reach.
        for (let i = 0; i < BLOCK; i++) block[i] = samples[end - BLOCK + i];
        detector.process(block);
        if (end % HOP) continue;
        const hz = detector.pitch();
        readings.push({
          time: end / RATE,
          hz: Number.isFinite(hz) && hz > 0 ? hz : 0,
          confidence: detector.confidence?.() ?? 0,
        });
      }
    });
    audioSeconds += samples.length / RATE;
    return readings;
  }

  return { track, cpuMsPerSecond: () => totalMs / audioSeconds };
}
