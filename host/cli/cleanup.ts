// Clean-up actions that run however the work on a file ends. A process works on one file at a time.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { causeOf } from './failure.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const OWNER_ONLY = 0o600;

const actions: (() => void)[] = [];
let announce: ((path: string) => void) | undefined;

export const defer = (action: () => void): void => void actions.push(action);

/** Runs what was deferred, the latest first. */
export function cleanUp(): void {
  for (const action of actions.splice(0).reverse()) {
    try {
      action();
    } catch {
      // The rest must still be done, and the cause of the failure is what the user needs to hear.
    }
  }
}

/** Cleans up however the process ends, short of being killed outright. On a signal, `stop` is awaited first. */
export function cleanUpAtExit(stop?: () => Promise<unknown>): void {
  process.once('exit', cleanUp);
  for (const signal of SIGNALS) {
    process.on(signal, async () => {
      if (stop) await stop();
      cleanUp();
      // With no listener, the signal ends the process in the way that a shell expects.
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    });
  }
}

/** Calls `listener` with each scratch file before it is made, so that another process can remove it. */
export const announceScratch = (listener: (path: string) => void): void => void (announce = listener);

export interface Scratch {
  readonly path: string;
  readonly file: number;
}

/** A new hidden file, open to read and write, that lasts until the next clean-up unless it is renamed. */
export function createScratch(folder: string, mode = OWNER_ONLY): Scratch {
  const path = resolve(join(folder, `.kalmonic-${randomBytes(6).toString('hex')}.part`));
  announce?.(path);
  const file = openSync(path, 'wx+', mode);
  defer(() => rmSync(path, { force: true }));
  defer(() => closeSync(file));
  return { path, file };
}

/** A scratch file with these contents, in the system's temporary folder unless another is given. */
export async function spool(
  parts: AsyncIterable<Uint8Array> | Iterable<Uint8Array | string>,
  folder = tmpdir(),
): Promise<Scratch> {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (cause) {
      throw new Error(`cannot write a temporary file in ${folder}: ${causeOf(cause)}`, { cause });
    }
  };
  const scratch = guarded(() => createScratch(folder));
  for await (const part of parts) guarded(() => writeFileSync(scratch.file, part));
  return scratch;
}
