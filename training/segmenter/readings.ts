import { createEngine } from '../../worklet/engine.js';
import type { PitchFrame } from '../../worklet/notes/features.js';
import { FRAME_SECONDS } from '../../worklet/notes/model.js';
import { RATE } from './phrase.js';

/** What the built engine reads in some sound. */
export async function readingsOf(samples: Float32Array, mode: 'speech' | 'tuner'): Promise<PitchFrame[]> {
  const engine = await createEngine({ sampleRate: RATE, mode });
  const step = Math.round(FRAME_SECONDS * RATE);
  const frames: PitchFrame[] = [];
  for (let at = 0; at + step <= samples.length; at += step) {
    engine.process([samples.subarray(at, at + step)], []);
    const { time, frequency, confidence, inputLevel, inputPeak } = engine.reading;
    frames.push({ time, frequency, confidence, inputLevel, inputPeak });
  }
  return frames;
}
