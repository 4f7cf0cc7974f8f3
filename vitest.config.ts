import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const MINUTE_MS = 60_000;
const limits = { testTimeout: 3 * MINUTE_MS, hookTimeout: 5 * MINUTE_MS };
/** The DSP, worklet and music tests. They mock nothing, so they can share a process and its compiled engine. */
const fast = ['test/unit/{denoise,engine,estimators,hum,music,notes,pitch,worklet}/*.test.ts'];
/** Those of them that take longest: they play minutes of sound, or score recordings. */
const long = [
  'test/unit/denoise/{held-notes,history,quality,speech}.test.ts',
  'test/unit/engine/properties.test.ts',
  'test/unit/estimators/{recordings,strings}.test.ts',
  'test/unit/pitch/{corpus,rooms}.test.ts',
  'test/unit/worklet/allocation.test.ts',
];
/** The tests that measure live audio, which glitches when the processor is busy. */
const live = [
  'test/browser/calls/*.test.ts',
  'test/browser/node/{contract,examples}.test.ts',
  'test/browser/page/{microphone,piano}.test.ts',
  'test/browser/tuner/{live,room}.test.ts',
];
/** By default Vitest leaves a core idle, which is half of a small machine. */
const maxWorkers = Math.min(availableParallelism(), 4);

/** Vitest only counts skipped tests, so this says why. */
const corpusNotice = {
  onTestRunEnd(): void {
    if (!process.env.KALMONIC_CORPUS) console.log('The tests on recordings were skipped: KALMONIC_CORPUS is not set.');
  },
};

export default defineConfig({
  // In watch mode the set-up rebuilds these, which must not start another run.
  server: { watch: { ignored: ['**/build/**', '**/dist/**'] } },
  test: {
    reporters: ['default', corpusNotice],
    forceRerunTriggers: ['**/dsp-as/**', '**/test/**/*probe.ts', '**/worklet/**/processor.ts'],
    projects: [
      {
        test: {
          name: 'fast',
          include: fast,
          exclude: long,
          globalSetup: 'test/support/build-engine.ts',
          isolate: false,
          maxWorkers,
          ...limits,
        },
      },
      { test: { name: 'long', include: long, isolate: false, maxWorkers, ...limits } },
      {
        test: { name: 'parallel', include: ['test/**/*.test.ts'], exclude: [...fast, ...live], maxWorkers, ...limits },
      },
      { test: { name: 'live', include: live, fileParallelism: false, sequence: { groupOrder: 1 }, ...limits } },
    ],
  },
});
