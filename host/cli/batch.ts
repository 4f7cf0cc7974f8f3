// `kalmonic denoise`, for one file or many.
import { availableParallelism } from 'node:os';
import type { Job } from './arguments.js';
import { denoiseFile, type Reporter, type Task } from './denoise.js';
import { UsageError, causeOf } from './failure.js';
import { Worker } from './pool.js';
import { confirmOverwrite } from './replacing.js';
import { isStream, statsOf, tasksOf } from './tasks.js';
import { say, showProgress, warn } from './terminal.js';

/** `kalmonic denoise`. A file that fails is reported, and the others go on. Resolves to whether none did. */
export async function denoise(job: Job, usesWorkers: boolean): Promise<boolean> {
  const { quiet } = job.options;
  const { tasks, unannounced } = await confirmOverwrite(tasksOf(job), job.options);
  const sizes = new Map(tasks.map((task) => [task, Number(statsOf(task.inPath)?.size ?? 0) + 1]));
  const sizeOf = (task: Task): number => sizes.get(task) ?? 1;
  const whole = tasks.reduce((sum, task) => sum + sizeOf(task), 0);
  let [ended, failed, doneSeconds, doneBytes] = [0, 0, 0, 0];

  async function attempt(task: Task, run: typeof denoiseFile): Promise<boolean> {
    let [seconds, bytes] = [0, 0];
    const progress: Reporter['progress'] = (now, share) => {
      [doneSeconds, seconds] = [doneSeconds + now - seconds, now];
      [doneBytes, bytes] = [doneBytes + (share ?? 0) * sizeOf(task) - bytes, (share ?? 0) * sizeOf(task)];
      if (quiet) return;
      if (tasks.length === 1) showProgress(now, share);
      else showProgress(doneSeconds, doneBytes / whole, `${ended} of ${tasks.length} files`);
    };
    try {
      const line = await run(task, { warn, progress });
      if (unannounced.has(task.outPath) && !quiet) say(`replaced the existing ${task.outPath}`);
      if (line && !quiet) say(line);
      return true;
    } catch (error) {
      if (error instanceof UsageError) throw error;
      say(causeOf(error));
      failed++;
      return false;
    } finally {
      ended++;
      doneBytes += sizeOf(task) - bytes;
    }
  }

  // Pipes, devices and the shell's open files belong to this process, and a worker would not have them.
  const isLocal = ({ inPath, outPath }: Task): boolean => !usesWorkers || isStream(inPath) || isStream(outPath);
  // The largest first, so that no core is left with a long file at the end.
  const queue = tasks.filter((task) => !isLocal(task)).sort((a, b) => sizeOf(b) - sizeOf(a));
  async function drainQueue(): Promise<void> {
    while (queue.length > 0) {
      // After a failure the worker may be dead or out of memory, so the next file gets a new one.
      const worker = new Worker();
      for (let task; (task = queue.shift()) && (await attempt(task, worker.run.bind(worker))););
      await worker.stop();
    }
  }
  const lanes = Array.from({ length: Math.min(availableParallelism(), queue.length) }, drainQueue);
  for (const task of tasks.filter(isLocal)) await attempt(task, denoiseFile);
  await Promise.all(lanes);
  if (tasks.length > 1 && failed > 0) say(`${failed} of ${tasks.length} files failed`);
  return failed === 0;
}
