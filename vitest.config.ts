import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const MINUTE_MS = 60_000;
const limits = { testTimeout: 3 * MINUTE_MS, hookTimeout: 5 * MINUTE_MS };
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
  test: {
    reporters: ['default', corpusNotice],
    projects: [
      { test: { name: 'parallel', include: ['test/**/*.test.ts'], exclude: live, maxWorkers, ...limits } },
      { test: { name: 'live', include: live, fileParallelism: false, sequence: { groupOrder: 1 }, ...limits } },
    ],
  },
});
