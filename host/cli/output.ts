import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { causeOf, codeOf } from './failure.js';

const STDOUT = 1;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/** Where results go. */
export interface Output {
  write(bytes: Uint8Array | string): Promise<void>;
  /** Overwrites the start, and returns whether that could be done: a pipe cannot go back. */
  rewriteStart(bytes: Uint8Array): boolean;
  /** Makes the result final. Until then, an existing file is untouched. */
  commit(): void;
}

function writeAtStart(file: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += fs.writeSync(file, bytes, at, bytes.length - at, at);
}

/** Writes straight to a device, a named pipe, or a file that the shell has opened. */
function direct(file: number): Output {
  const before = fs.fstatSync(file);
  return {
    async write(bytes) {
      fs.writeFileSync(file, bytes);
      // Signals are only heard between turns of the event loop.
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

function standardOutput(): Output {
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
  const folder = fs.realpathSync.native(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

/** Removes a file however the process ends, short of being killed outright. */
function removeAtExit(path: string): void {
  const remove = (): void => fs.rmSync(path, { force: true });
  process.once('exit', remove);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      remove();
      // With this listener gone, the signal ends the process in the way that a shell expects.
      process.kill(process.pid, signal);
    });
  }
}

/** Writes beside the target, and takes its place only when complete. */
function replacing(path: string, existing?: fs.BigIntStats): Output {
  const target = followLinks(path);
  if (existing) fs.accessSync(target, fs.constants.W_OK);
  const draft = join(dirname(target), `.kalmonic-${randomBytes(6).toString('hex')}.part`);
  removeAtExit(draft);
  const file = fs.openSync(draft, 'wx', existing ? 0o600 : 0o666);
  return {
    ...direct(file),
    commit() {
      if (existing) inherit(file, existing);
      fs.fsyncSync(file);
      fs.closeSync(file);
      fs.renameSync(draft, target);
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

function open(path: string, input: fs.BigIntStats): Output {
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
  return !existing || existing.isFile() ? replacing(path, existing) : direct(fs.openSync(path, 'w'));
}

/** Opens OUT, or standard output for "-". Its errors name it, and keep the system's error as their cause. */
export function openOutput(path: string, input: fs.BigIntStats): Output {
  const fail = (cause: unknown): never => {
    throw new Error(`cannot write ${path === '-' ? 'standard output' : path}: ${causeOf(cause)}`, { cause });
  };
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      return fail(error);
    }
  };
  const output = guarded(() => open(path, input));
  return {
    write: (bytes) => output.write(bytes).catch(fail),
    rewriteStart: (bytes) => guarded(() => output.rewriteStart(bytes)),
    commit: () => guarded(output.commit),
  };
}
