import type { Job, Progress, Reply } from './file.worker.js';
import type { Packed } from './pack.js';

/** Runs a job in a Worker of its own. */
export function runJob(job: Job, onProgress: (progress: Progress) => void, signal: AbortSignal): Promise<Packed> {
  const worker = new Worker(new URL('./file.worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Packed>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = ({ message }) => reject(new Error(message ?? 'The Worker could not be loaded.'));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) onProgress(data.progress);
      else if ('done' in data) resolve(data.done);
      else reject(new Error(data.failure));
    };
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
