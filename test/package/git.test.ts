import { cpSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import manifest from '../../package.json';
import { FROM_GIT, createConsumer, expectWorkingCommand, expectWorkingLibrary, shell } from './consumer.js';

const BUILD_TIMEOUT_MS = 20 * 60_000;
const NOT_SOURCE = ['.git', 'node_modules', 'build', 'dist'];

// It installs the whole toolchain and builds again, so it runs only where CI is set.
it.runIf(process.env.CI)(
  'builds itself when it is installed from a git URL',
  { timeout: BUILD_TIMEOUT_MS },
  async () => {
    const consumer = createConsumer();
    onTestFinished(consumer.remove);
    // A repository of its own holds the files as they are now, committed or not.
    cpSync('.', consumer.clone, { recursive: true, filter: (path) => !NOT_SOURCE.includes(relative('.', path)) });
    const commit = 'git -c user.name=Test -c user.email= -c commit.gpgsign=false commit --no-verify -qm Snapshot';
    await shell(`git init -q\ngit add -A\n${commit}`, consumer.clone);

    expect(await consumer.run(FROM_GIT)).toContain(manifest.version);
    await expectWorkingLibrary(consumer);
    await expectWorkingCommand(consumer);
  },
);
