// Vitest's global set-up: brings the binaries and worklet scripts up to date before each run, in watch mode too.
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { TestProject } from 'vitest/node';
import { filesIn } from '../../.config/fingerprint.js';

const STEPS = ['realtime', 'offline', 'strings', 'worklet', 'wam'];

const build = () =>
  execFileSync(process.execPath, ['--import', 'tsx', '.config/build.ts', ...STEPS], { stdio: 'inherit' });

export default function setup(project: TestProject) {
  build();
  project.onTestsRerun(() => {
    try {
      build();
    } catch {
      // The build has printed its error and removed its outputs, so the tests fail and the watcher goes on.
    }
    for (const file of filesIn('build')) project.vitest.invalidateFile(resolve(file));
  });
}
