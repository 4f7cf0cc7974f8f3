// A process that cleans the files that it is sent, one at a time.
import { announceScratch, cleanUpAtExit } from './cleanup.js';
import { denoiseFile, type Task } from './denoise.js';
import { causeOf } from './failure.js';

export type Message =
  | { type: 'scratch'; path: string }
  | { type: 'warning' | 'done' | 'failed'; text: string }
  | { type: 'progress'; seconds: number; share?: number };

const PROGRESS_MS = 100;

const send = (message: Message): void => void process.send?.(message);
let reportedAt = -Infinity;

function progress(seconds: number, share?: number): void {
  if (performance.now() < reportedAt + PROGRESS_MS) return;
  reportedAt = performance.now();
  send({ type: 'progress', seconds, share });
}

cleanUpAtExit();
announceScratch((path) => send({ type: 'scratch', path }));
process.on('disconnect', () => process.exit());
process.on('message', (task: Task) =>
  denoiseFile(task, { warn: (text) => send({ type: 'warning', text }), progress }).then(
    (text) => send({ type: 'done', text }),
    (error) => send({ type: 'failed', text: causeOf(error) }),
  ),
);
