import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createScratch, defer, type Scratch } from './cleanup.js';
import { causeOf, codeOf } from './failure.js';
import { realPath } from './paths.js';

const STDOUT = 1;

interface Sink {
  /** The temporary file that is renamed to the output at the end, and its folder. A pipe or a device has neither. */
  readonly draft?: Scratch;
  readonly folder?: string;
  write(bytes: Uint8Array | string): Promise<void>;
  /** Overwrites the start, and returns whether that could be done: a pipe cannot go back. */
  rewriteStart(bytes: Uint8Array): boolean;
  /** Makes the result final. Until then, an existing file is untouched. */
  commit(): void;
}

/** Where results go. */
export interface Output extends Sink {
  readonly name: string;
  /** Throws an error that names the output. */
  fail(cause: unknown): never;
}

function writeAtStart(file: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += fs.writeSync(file, bytes, at, bytes.length - at, at);
}

/** Writes straight to a device, a named pipe, or a file that the shell has opened. */
function direct(file: number): Sink {
  const before = fs.fstatSync(file);
  return {
    async write(bytes) {
      fs.writeFileSync(file, bytes);
      // Signal handlers run only between turns of the event loop.
      await setImmediate();
    },
    rewriteStart(bytes) {
      if (!before.isFile() || before.size > 0) return false;
      const { size } = fs.fstatSync(file);
      writeAtStart(file, bytes);
      if (fs.fstatSync(file).size === size) return true;
      // The shell opened it with >>, so the bytes went to the end.
      fs.ftruncateSync(file, size);
      return false;
    },
    commit() {},
  };
}

function standardOutput(): Sink {
  if (fs.fstatSync(STDOUT).isFile()) return direct(STDOUT);
  // Each write's callback gets the error too.
  process.stdout.on('error', () => {});
  return {
    write: (bytes) =>
      new Promise((done, fail) => process.stdout.write(bytes, (error) => (error ? fail(error) : done()))),
    rewriteStart: () => false,
    commit() {},
  };
}

/** Where writing to `path` would land, even through a link to a file that does not exist yet. */
function followLinks(path: string): string {
  const folder = realPath(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

/** Writes a temporary file beside the target, and renames it when complete. */
function replacing(path: string, mayReplace: boolean, existing?: fs.BigIntStats): Sink {
  const target = followLinks(path);
  const checkFree = (): void => {
    if (!mayReplace && fs.existsSync(target)) throw new Error('it exists, and is kept');
  };
  checkFree();
  if (existing) fs.accessSync(target, fs.constants.W_OK);
  const folder = dirname(target);
  const draft = createScratch(folder, existing ? undefined : 0o666);
  const { file } = draft;
  return {
    ...direct(file),
    draft,
    folder,
    commit() {
      if (existing) inherit(file, existing);
      fs.fsyncSync(file);
      checkFree();
      fs.renameSync(draft.path, target);
    },
  };
}

/** Keeps a replaced file's permissions and owner, as far as the user and the file system allow. */
function inherit(file: number, { mode, uid, gid }: fs.BigIntStats): void {
  try {
    fs.fchmodSync(file, Number(mode) & 0o777);
    fs.fchownSync(file, Number(uid), Number(gid));
  } catch (error) {
    if (!['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error) ?? '')) throw error;
  }
}

function open(path: string, input: fs.BigIntStats, mayReplace: boolean): Sink {
  const existing =
    path === '-' ? fs.fstatSync(STDOUT, { bigint: true }) : fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (
    existing &&
    !existing.isSocket() &&
    existing.ino !== 0n &&
    existing.ino === input.ino &&
    existing.dev === input.dev
  ) {
    throw new Error('it is the same file as the input, which is never overwritten');
  }
  if (path === '-' || path === '/dev/stdout') return standardOutput();
  if (path.endsWith('/')) throw new Error('it is the name of a directory');
  if (!existing || existing.isFile()) return replacing(path, mayReplace, existing);
  const file = fs.openSync(path, 'w');
  defer(() => fs.closeSync(file));
  return direct(file);
}

/** Opens OUT, or standard output for "-". Its errors name it, and keep the system's error as their cause. */
export function openOutput(path: string, input: fs.BigIntStats, mayReplace = true): Output {
  const name = path === '-' ? 'standard output' : path;
  const fail = (cause: unknown): never => {
    throw new Error(`cannot write ${name}: ${causeOf(cause)}`, { cause });
  };
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      return fail(error);
    }
  };
  const output = guarded(() => open(path, input, mayReplace));
  return {
    ...output,
    name,
    fail,
    write: (bytes) => output.write(bytes).catch(fail),
    rewriteStart: (bytes) => guarded(() => output.rewriteStart(bytes)),
    commit: () => guarded(output.commit),
  };
}
