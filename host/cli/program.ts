// The command, apart from what belongs to its process: signals, uncaught errors and the exit.
import { version } from '../../package.json';
import { parseArguments } from './arguments.js';
import { denoise } from './batch.js';
import { cleanUp } from './cleanup.js';
import { UsageError, causeOf } from './failure.js';
import { helpText } from './help.js';
import { notes } from './notes.js';
import { pitch } from './pitch.js';
import { speech } from './speech.js';
import { clearProgress, say } from './terminal.js';

export const [SUCCEEDED, FAILED, MISUSED] = [0, 1, 2];

/** Resolves to the exit status. Without `usesWorkers`, files are cleaned in this process, one at a time. */
export async function runCommand(args: string[], { usesWorkers = true } = {}): Promise<number> {
  try {
    const request = parseArguments(args);
    if (request === 'version') console.log(version);
    else if ('help' in request) console.log(helpText(request.help).trimEnd());
    else if (request.command.name === 'pitch') await pitch(request);
    else if (request.command.name === 'notes') await notes(request);
    else if (request.command.name === 'speech') await speech(request);
    else if (!(await denoise(request, usesWorkers))) return FAILED;
    return SUCCEEDED;
  } catch (error) {
    const isUsage = error instanceof UsageError;
    say(causeOf(error) + (isUsage ? ' (see kalmonic --help)' : ''));
    return isUsage ? MISUSED : FAILED;
  } finally {
    clearProgress();
    cleanUp();
  }
}
