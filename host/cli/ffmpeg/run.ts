// Starts ffmpeg and ffprobe: with no shell, and with names that cannot be taken for an option or a protocol.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { defer } from '../cleanup.js';
import { MEMORY_FAULT, OUT_OF_MEMORY, causeOf } from '../failure.js';

type Program = 'ffmpeg' | 'ffprobe';

const INSTALLERS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install ffmpeg',
};

/** Files that hold their own media. A playlist or a script, which would have ffmpeg open other files, is not one. */
const DEMUXERS =
  'aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,ogg,rm,tak,tta,w64,wav,wv';
const MAX_LOG_CHARACTERS = 1 << 14;

export const fileUrl = (path: string): string => `file:${resolve(path)}`;

/** The arguments that open a user's file. */
export const inputArguments = (path: string): string[] => [
  '-protocol_whitelist',
  'file',
  '-format_whitelist',
  DEMUXERS,
  '-i',
  fileUrl(path),
];

/** Throws, with how to install it, unless ffmpeg is on PATH. `what` is what needs it. */
export function requireFfmpeg(what: string): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  const missing = ['ffmpeg', 'ffprobe'].find((name) => !folders.some((at) => existsSync(join(at, name + suffix))));
  if (!missing) return;
  const installer = INSTALLERS[process.platform] ?? 'sudo apt install ffmpeg';
  throw new Error(`${what} needs ${missing}, which is not on PATH; install it with "${installer}", or from ffmpeg.org`);
}

/** A line of the log without the address of its source or the name of its file. */
export const plainLine = (line: string): string => line.replace(/^(\[[^\]]*\] )+/, '').replace(/^file:.*: /, '');

const NO_ROOM = /No space left on device|Disk quota exceeded|File too large/i;
/** Older versions report a failure to finish the file, and then exit with 0. */
const UNFINISHED = /Error (writing trailer|closing file)/;

function faultOf(program: Program, log: string[], code: number | null, signal: string | null): string | undefined {
  const text = log.join('\n');
  const noRoom = NO_ROOM.exec(log.map(plainLine).join('\n'))?.[0];
  if (noRoom) return noRoom.toLowerCase();
  if (signal === 'SIGXFSZ') return 'file too large';
  if (signal === 'SIGKILL') return `${program} was killed, which most often means that memory ran out`;
  if (code === 0 && !UNFINISHED.test(text)) return undefined;
  if (MEMORY_FAULT.test(text)) return OUT_OF_MEMORY;
  const lines = [...new Set([log[0], log.at(-1)].map((line) => plainLine(line ?? '')))].filter(Boolean);
  return `${program} failed: ${lines.join('; ') || (signal ?? `exit status ${code}`)}`;
}

export interface Run extends Pick<ChildProcessWithoutNullStreams, 'stdin' | 'stdout'> {
  /** Resolves to the non-fatal errors that it logged, or rejects with the cause of its failure. */
  readonly ended: Promise<string[]>;
}

export function launch(program: Program, args: readonly string[]): Run {
  const usual = ['-hide_banner', '-loglevel', 'error', ...(program === 'ffmpeg' ? ['-nostdin'] : [])];
  const child = spawn(program, [...usual, ...args], { windowsHide: true });
  defer(() => child.kill('SIGKILL'));
  let [head, tail] = ['', ''];
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    if (head.length < MAX_LOG_CHARACTERS) head += text;
    else tail = (tail + text).slice(-MAX_LOG_CHARACTERS);
  });
  // If it stops reading, `ended` says why.
  child.stdin.on('error', () => {});
  const ended = new Promise<string[]>((done, fail) => {
    child.on('error', (error) => fail(new Error(`${program} cannot be started: ${causeOf(error)}`)));
    child.on('close', (code, signal) => {
      const log = (head + tail).split(/\r?\n/).filter((line) => /^\S/.test(line));
      const fault = faultOf(program, log, code, signal);
      return fault ? fail(new Error(fault)) : done(log);
    });
  });
  ended.catch(() => {});
  return { stdin: child.stdin, stdout: child.stdout, ended };
}

/** Runs it to its end, and resolves to what it printed. */
export async function outputOf(program: Program, args: readonly string[], input?: Uint8Array): Promise<Buffer> {
  const { stdin, stdout, ended } = launch(program, args);
  stdin.end(input);
  return (await Promise.all([buffer(stdout), ended]))[0];
}
