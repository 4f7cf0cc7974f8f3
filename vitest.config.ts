import { defineConfig } from 'vitest/config';

const MINUTE_MS = 60_000;
const limits = { testTimeout: 3 * MINUTE_MS, hookTimeout: 5 * MINUTE_MS };
const inBrowser = ['test/browser/**/*.test.ts', 'test/package/**/*.test.ts'];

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
      { test: { name: 'node', include: ['test/**/*.test.ts'], exclude: inBrowser, ...limits } },
      // Live audio needs the processor to itself, so these run last and one at a time.
      { test: { name: 'browser', include: inBrowser, fileParallelism: false, sequence: { groupOrder: 1 }, ...limits } },
    ],
  },
});
