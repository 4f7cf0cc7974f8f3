import type { Job, Reply } from './study.js';

/** Runs jobs in a Worker, one at a time. Of those that arrive meanwhile, as from a slider, only the last is run. */
export class Runner {
  private worker?: Worker;
  private waiting?: Job;
  private busy = false;

  /** `isLatest` is false while a newer job is still to come. */
  constructor(private readonly onReply: (reply: Reply, isLatest: boolean) => void) {}

  run(job: Job): void {
    this.waiting = this.busy ? job : undefined;
    if (this.busy) return;
    this.busy = true;
    this.worker ??= new Worker(new URL('./lab.worker.ts', import.meta.url), { type: 'module' });
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.finish(data);
    this.worker.onerror = ({ message }) => {
      this.worker?.terminate();
      this.worker = undefined;
      this.finish({ failure: message ?? 'The Lab’s Worker could not be loaded.' });
    };
    this.worker.postMessage(job);
  }

  private finish(reply: Reply): void {
    const next = this.waiting;
    this.busy = false;
    if (next) this.run(next);
    this.onReply(reply, !next);
  }
}
