import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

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
/** The tests that measure live audio, which glitches when the processor is busy. They mostly wait, so they overlap. */
const live = [
  'test/browser/calls/*.test.ts',
  'test/browser/node/{contract,examples}.test.ts',
  'test/browser/page/{media-recorder,microphone,piano}.test.ts',
  'test/browser/tuner/{live,room}.test.ts',
];
const cores = Math.min(availableParallelism(), 4);
/** A browser test spends about half its time waiting for audio to play, so there are more workers than cores. */
const shared = { ...limits, isolate: false, maxWorkers: Math.ceil(1.5 * cores) };
const builds = { globalSetup: 'test/support/build-engine.ts' };
const resets = { setupFiles: 'test/support/reset.ts' };

/** Starts the slowest files first, so that the run does not end with one of them alone. */
class PackageFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.includes('/test/package/') ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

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
    sequence: { sequencer: PackageFirst },
    projects: [
      { test: { name: 'fast', include: fast, exclude: long, ...shared, ...builds } },
      { test: { name: 'long', include: long, ...shared, ...builds } },
      { test: { name: 'parallel', include: ['test/**/*.test.ts'], exclude: [...fast, ...live], ...shared, ...resets } },
      {
        test: { name: 'live', include: live, ...shared, ...resets, maxWorkers: 2 * cores, sequence: { groupOrder: 1 } },
      },
    ],
  },
});
