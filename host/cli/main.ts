#!/usr/bin/env node
import { cleanUpAtExit } from './cleanup.js';
import { causeOf } from './failure.js';
import { stopWorkers } from './pool.js';
import { FAILED, runCommand } from './program.js';
import { clearProgress, say } from './terminal.js';

// The decoders log each fault in their own terms, besides returning it.
console.error = console.warn = () => {};

cleanUpAtExit(() => stopWorkers().then(clearProgress));
// A decoder that cannot get its memory throws where nothing can catch it.
process.on('uncaughtException', (error) => {
  say(causeOf(error));
  process.exit(FAILED);
});

process.exitCode = await runCommand(process.argv.slice(2));
// A writer that keeps the pipe open must not keep this process waiting.
if (process.argv.includes('-')) process.stdin.destroy();
