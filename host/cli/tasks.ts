// Which file goes where, settled before any work is done.
import { mkdirSync, statSync, type BigIntStats } from 'node:fs';
import { extname, join, parse } from 'node:path';
import type { Job } from './arguments.js';
import type { Task } from './denoise.js';
import { UsageError, causeOf, codeOf, listed } from './failure.js';
import { FALLBACK_EXTENSIONS, WRITTEN_FORMATS } from './ffmpeg/containers.js';

const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

/** Undefined if it cannot be told. The work on that file will say why. */
export function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The file itself, by whichever name it is reached. */
export function identityOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Whether it names a pipe, a device, or a file that the shell has opened. */
export const isStream = (path: string): boolean =>
  path === '-' || /^\/(dev\/(fd|std)|proc\/)/.test(path) || statsOf(path)?.isFile() === false;

function single({ paths: [inPath, outPath], parameters, options }: Job): Task {
  if (outPath === '-' && process.stdout.isTTY) throw new UsageError('OUT is "-", but standard output is a terminal');
  const extension = extensionOf(outPath);
  if (FALLBACK_EXTENSIONS.has(extension)) {
    throw new UsageError(`cannot write ${outPath}: the formats that are written are ${listed(WRITTEN_FORMATS)}`);
  }
  const named = WRITTEN_FORMATS.find((format) => format === extension);
  if (named && options.format && named !== options.format) {
    throw new UsageError(`--format is ${options.format}, but OUT is named .${named}`);
  }
  return { inPath, outPath, format: named ?? options.format ?? 'wav', parameters, options };
}

/** Names that differ only in case, or in how an accent is stored, are one name on many disks. */
function checkTargets(tasks: Task[]): void {
  const inputs = new Map(tasks.map(({ inPath }) => [identityOf(inPath), inPath]));
  inputs.delete(undefined);
  const taken = new Map<string, string>();
  for (const { inPath, outPath } of tasks) {
    const name = outPath.normalize().toLowerCase();
    if (taken.has(name)) throw new UsageError(`${taken.get(name)} and ${inPath} would both be written to ${outPath}`);
    taken.set(name, inPath);
    const input = inputs.get(identityOf(outPath));
    if (input) throw new UsageError(`${outPath} is the same file as the input ${input}, which is never overwritten`);
  }
}

function batch({ paths, parameters, options }: Job, folder: string): Task[] {
  if (paths.includes('-')) throw new UsageError('standard input has no name to take into --out-dir');
  const tasks = paths.map((inPath) => {
    const extension = extensionOf(inPath);
    const own = WRITTEN_FORMATS.includes(extension) ? extension : FALLBACK_EXTENSIONS.get(extension);
    const format = options.format ?? own ?? 'wav';
    const { base, name } = parse(inPath);
    const outName = format === extension ? base : `${own ? name : base}.${format}`;
    return { inPath, outPath: join(folder, outName), format, parameters, options };
  });
  checkTargets(tasks);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (cause) {
    throw new Error(
      `cannot write in ${folder}: ${codeOf(cause) === 'EEXIST' ? 'it is not a directory' : causeOf(cause)}`,
      { cause },
    );
  }
  return tasks;
}

export const tasksOf = (job: Job): Task[] =>
  job.options['out-dir'] === undefined ? [single(job)] : batch(job, job.options['out-dir']);
