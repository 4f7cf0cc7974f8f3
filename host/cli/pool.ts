// Files are cleaned in processes of their own. That uses every core, and leaves somebody to clean up and to say what
// happened when one runs out of memory, which a process cannot do for itself.
import { fork, type ChildProcess } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Reporter, Task } from './denoise.js';
import { MEMORY_FAULT, OUT_OF_MEMORY, causeOf } from './failure.js';
import type { Message } from './worker.js';

const MAX_LOG_CHARACTERS = 1 << 14;

const running = new Set<Worker>();
let isStopping = false;

function exitReason(log: string, code: number | null, signal: string | null): string {
  if (MEMORY_FAULT.test(log)) return OUT_OF_MEMORY;
  if (signal === 'SIGKILL') return 'its process was killed, which most often means that memory ran out';
  return `its process ended early: ${/^\w*Error\b.*/m.exec(log)?.[0] ?? signal ?? `exit status ${code}`}`;
}

export class Worker {
  /** Resolves, once it has ended and left no scratch file, to the cause. */
  private readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private listener?: (message: Message) => void;
  private scratch: string[] = [];

  constructor() {
    const script = join(dirname(fileURLToPath(import.meta.url)), 'cli-worker.js');
    const child = (this.child = fork(script, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'] }));
    let log = '';
    child.stderr?.on('data', (text) => (log = (log + text).slice(-MAX_LOG_CHARACTERS)));
    child.on('message', (message: Message) => {
      if (message.type === 'scratch') this.scratch.push(message.path);
      else this.listener?.(message);
    });
    running.add(this);
    this.ended = new Promise<string>((done) => {
      child.on('error', (error) => child.pid ?? done(`no process could be started for it: ${causeOf(error)}`));
      child.on('close', (code, signal) => done(exitReason(log, code, signal)));
    }).finally(() => {
      running.delete(this);
      for (const path of this.scratch) rmSync(path, { force: true });
    });
  }

  /** Does as `denoiseFile`. After `stopWorkers` it never settles, since the command is about to end. */
  run(task: Task, reporter: Reporter): Promise<string> {
    this.scratch = [];
    return new Promise((done, fail) => {
      void this.ended.then((cause) => isStopping || fail(new Error(`${task.inPath}: ${cause}`)));
      this.listener = (message) => {
        if (isStopping) return;
        if (message.type === 'progress') reporter.progress(message.seconds, message.share);
        else if (message.type === 'warning') reporter.warn(message.text);
        else if (message.type === 'failed') fail(new Error(message.text));
        else if (message.type === 'done') done(message.text);
      };
      this.child.send(task);
    });
  }

  stop(): Promise<unknown> {
    this.child.kill();
    return this.ended;
  }
}

export function stopWorkers(): Promise<unknown> {
  isStopping = true;
  return Promise.all([...running].map((worker) => worker.stop()));
}
