#!/usr/bin/env node
import { version } from '../../package.json';
import { parseArguments } from './arguments.js';
import { denoise } from './batch.js';
import { cleanUp, cleanUpAtExit } from './cleanup.js';
import { UsageError, causeOf } from './failure.js';
import { helpText } from './help.js';
import { notes } from './notes.js';
import { pitch } from './pitch.js';
import { stopWorkers } from './pool.js';
import { speech } from './speech.js';
import { clearProgress, say } from './terminal.js';

const [FAILED, MISUSED] = [1, 2];

// The decoders log each fault in their own terms, besides returning it.
console.error = console.warn = () => {};

cleanUpAtExit(() => stopWorkers().then(clearProgress));
// A decoder that cannot get its memory throws where nothing can catch it.
process.on('uncaughtException', (error) => {
  say(causeOf(error));
  process.exit(FAILED);
});

try {
  const request = parseArguments(process.argv.slice(2));
  if (request === 'version') console.log(version);
  else if ('help' in request) console.log(helpText(request.help).trimEnd());
  else if (request.command.name === 'pitch') await pitch(request);
  else if (request.command.name === 'notes') await notes(request);
  else if (request.command.name === 'speech') await speech(request);
  else if (!(await denoise(request))) process.exitCode = FAILED;
  clearProgress();
} catch (error) {
  const isUsage = error instanceof UsageError;
  say(causeOf(error) + (isUsage ? ' (see kalmonic --help)' : ''));
  process.exitCode = isUsage ? MISUSED : FAILED;
}
cleanUp();
// A writer that keeps the pipe open must not keep this process waiting.
if (process.argv.includes('-')) process.stdin.destroy();
