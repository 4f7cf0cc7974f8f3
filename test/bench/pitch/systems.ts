import { decodeReading } from '../../../worklet/reading.js';
import { createCore } from '../common/kalmonic.js';
import { BLOCK } from '../common/stream.js';
import type { Catalogue } from '../common/systems.js';
import { butterworth } from './signals.js';

export type Task = 'instrument' | 'voice';

/** Makes an instance that is fed one file, in blocks. `pitch` gives Hz, or 0 for no pitch. */
export type Detector = (
  sampleRate: number,
  task: Task,
) => Promise<{ process(input: Float32Array): void; pitch(): number; confidence?(): number }>;

type Analyser = (window: Float32Array) => number;

const RANGE = { instrument: [25, 4500], voice: [50, 1100] };

/** Readings outside the task's range count as none, as they would in an application. */
const inRange = (hz: number, task: Task) => (hz >= RANGE[task][0] && hz <= RANGE[task][1] ? hz : 0);

/** Keeps the latest `size` samples and analyses them when the pitch is read. */
const windowed =
  (size: number, createAnalyser: (sampleRate: number) => Promise<Analyser>): Detector =>
  async (sampleRate, task) => {
    const analyse = await createAnalyser(sampleRate);
    const window = new Float32Array(size);
    return {
      process(input) {
        window.copyWithin(0, input.length);
        window.set(input, size - input.length);
      },
      pitch: () => inRange(analyse(window), task),
    };
  };

/** Puts a low-pass ahead of a system, as one BiquadFilterNode would. */
const lowPassed =
  (system: Detector): Detector =>
  async (sampleRate, task) => {
    const detector = await system(sampleRate, task);
    const filter = butterworth('low', task === 'voice' ? 1000 : 2000);
    return { process: (input) => detector.process(input.map(filter)), pitch: detector.pitch };
  };

const pitchy = (size: number, minClarity: number) =>
  windowed(size, async (sampleRate) => {
    const { PitchDetector } = await import('pitchy');
    const detector = PitchDetector.forFloat32Array(size);
    return (window) => {
      const [hz, clarity] = detector.findPitch(window, sampleRate);
      return clarity >= minClarity ? hz : 0;
    };
  });

// aubio is under the GPL: it is for comparison only, and must never be bundled.
// With the hop equal to the window the detector keeps nothing between calls, so one is shared.
function aubio(size: number): Detector {
  let detector: { do: Analyser } | undefined;
  return windowed(size, async (sampleRate) => {
    if (!detector) {
      const { Pitch } = await (await import('aubiojs')).default();
      detector = new Pitch('yinfft', size, size, sampleRate);
    }
    return (window) => detector!.do(window);
  });
}

export const DETECTORS: Catalogue<Detector> = {
  kalmonic: (variant) => async (sampleRate, task) => {
    const core = await createCore(sampleRate, { mode: task === 'voice' ? 'speech' : 'tuner', ...variant });
    const outputs = [new Float32Array(BLOCK)];
    return {
      process: (input) => core.process([input], outputs, 0, BLOCK),
      pitch: () => decodeReading(core.report()).frequency,
      confidence: () => decodeReading(core.report()).confidence,
    };
  },
  peers: {
    'pitchy-2048': pitchy(2048, 0.9),
    'pitchy-4096': pitchy(4096, 0.9),
    // A low clarity threshold keeps readings coming in noise.
    'pitchy-2048-loose': pitchy(2048, 0.4),
    'pitchy-4096-loose': pitchy(4096, 0.4),
    'pitchy-2048-lowpass': lowPassed(pitchy(2048, 0.6)),
    'pitchy-4096-lowpass': lowPassed(pitchy(4096, 0.6)),
    'aubio-2048': aubio(2048),
    'aubio-4096': aubio(4096),
  },
};
