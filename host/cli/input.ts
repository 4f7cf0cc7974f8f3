import { fstatSync, type BigIntStats } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { isatty } from 'node:tty';
import type { Block } from '../audio/format.js';
import { TruncatedError, UsageError, causeOf, type Warn } from './failure.js';
import { ByteReader } from './formats/byte-reader.js';
import { openAudio } from './formats/open.js';
import type { Source } from './formats/source.js';

const READ_BYTES = 1 << 16;
const STDIN = 0;
/** The engine takes a larger sample, or one that is not a number, as silence. */
const LARGEST_SAMPLE = 1000;

const isOutOfRange = (block: Block): boolean =>
  block.some((channel) => channel.some((sample) => !(Math.abs(sample) <= LARGEST_SAMPLE)));

/** IN, opened. Its errors name it. */
export interface Input extends Pick<Source, 'format' | 'frames' | 'chunks'> {
  /** The file itself, by whichever name it was reached. */
  readonly identity: BigIntStats;
  readonly blocks: AsyncIterable<Block>;
  /** How much has been read, from 0 to 1, if that can be told. */
  share(): number | undefined;
}

/** Reads on demand: a read left waiting on a named pipe would keep the process from ending. */
async function* bytesOf(file: FileHandle, seekable: boolean): AsyncIterator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(READ_BYTES), 0, READ_BYTES, seekable ? position : null);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Walks a file without decoding it, so that a fault at its end is reported before any work is done. */
async function survey(reader: ByteReader): Promise<void> {
  const { checkSize, pieces } = await openAudio(reader, () => {});
  if (checkSize) return checkSize();
  const iterator = pieces[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
}

async function openReader(path: string, surveyed: boolean): Promise<[ByteReader, BigIntStats]> {
  if (path === '-') return [new ByteReader(process.stdin[Symbol.asyncIterator]()), fstatSync(STDIN, { bigint: true })];
  const file = await open(path);
  const identity = await file.stat({ bigint: true });
  const size = identity.isFile() ? Number(identity.size) : undefined;
  if (surveyed && size !== undefined) await survey(new ByteReader(bytesOf(file, true), size));
  return [new ByteReader(bytesOf(file, size !== undefined), size), identity];
}

export async function openInput(path: string, allowTruncated: boolean, warn: Warn): Promise<Input> {
  if (path === '-' && isatty(STDIN)) throw new UsageError('IN is "-", but nothing is piped in');
  const name = path === '-' ? 'standard input' : path;
  const warnOfInput: Warn = (message) => warn(`${name}: ${message}`);
  const fail = (error: unknown): never => {
    const mayHelp = error instanceof TruncatedError && !allowTruncated;
    throw new Error(`${name}: ${causeOf(error)}${mayHelp ? ' (--allow-truncated uses any audio that is there)' : ''}`);
  };
  const [reader, identity] = await openReader(path, !allowTruncated).catch(fail);
  const { format, frames, chunks, pieces } = await openAudio(reader, warnOfInput).catch(fail);
  let done = 0;

  async function* blocks(): AsyncIterable<Block> {
    let watchesRange = format.samples.encoding === 'float';
    try {
      for await (const decode of pieces) {
        const block = await decode();
        if (watchesRange && isOutOfRange(block)) {
          warnOfInput(`samples that are not numbers, or over ${LARGEST_SAMPLE} times full scale, are taken as silence`);
          watchesRange = false;
        }
        done += block[0].length;
        if (block[0].length > 0) yield block;
      }
      if (done === 0) throw new Error('empty: it has a header, but no audio');
    } catch (error) {
      if (!(allowTruncated && error instanceof TruncatedError && done > 0)) fail(error);
      warnOfInput(causeOf(error));
    }
  }

  return {
    format,
    frames: allowTruncated ? undefined : frames,
    chunks,
    identity,
    blocks: blocks(),
    share: () => (reader.size ? reader.position / reader.size : frames && done / frames),
  };
}
