import { closeSync, fstatSync, open, type BigIntStats } from 'node:fs';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import type { Block } from '../audio/format.js';
import { ByteReader } from '../audio/read/byte-reader.js';
import { ExternalFormatError, TruncatedError, damaged, empty, type Warn } from '../audio/read/faults.js';
import { openAudio } from '../audio/read/open.js';
import { MAX_METADATA_BYTES, type Source } from '../audio/read/source.js';
import { surveyAudio } from '../audio/read/survey.js';
import { defer, spool } from './cleanup.js';
import { DECODERS } from './decoders.js';
import { UsageError, causeOf } from './failure.js';
import { decodeWithFfmpeg } from './ffmpeg/decode.js';
import { hasPicture, probe, unprobed, type Media } from './ffmpeg/probe.js';
import { requireFfmpeg } from './ffmpeg/run.js';
import { bytesOf } from './file-bytes.js';
import { realPath } from './paths.js';

const STDIN = 0;
/** The engine takes a larger sample, or one that is not a number, as silence. */
const LARGEST_SAMPLE = 1000;

const isOutOfRange = (block: Block): boolean =>
  block.some((channel) => channel.some((sample) => !(Math.abs(sample) <= LARGEST_SAMPLE)));

/** IN, opened. Its errors name it. */
export interface Input extends Pick<Source, 'format' | 'frames' | 'chunks' | 'tags'> {
  readonly name: string;
  /** The file itself, by whichever name it was reached. */
  readonly identity: BigIntStats;
  /** Its length, as near as it is known. */
  readonly seconds?: number;
  /** Present if ffmpeg reads it, or if it was asked for. */
  readonly media?: Media;
  readonly blocks: AsyncIterable<Block>;
  /** Its sound from the start once more, with no warnings. A pipe gives none, unless it `rereads`. */
  preview(): AsyncIterable<Block>;
}

export interface InputOptions {
  warn: Warn;
  allowTruncated?: boolean;
  /** The sound track, counted from 1. By default it is the one that a player would play. */
  track?: number;
  /** ffmpeg is to write the output, and takes the rest of the file from the input. */
  needsMedia?: boolean;
  /** It is to be read twice, so a pipe goes to a temporary file first. */
  rereads?: boolean;
}

type Opened = Source & Pick<Input, 'seconds' | 'media'> & { again?(): Promise<Source> };

async function openExternal(
  path: string,
  { kind, message }: ExternalFormatError,
  options: InputOptions,
): Promise<Opened> {
  requireFfmpeg(kind ? message : `${message}, and trying others`);
  const media = await probe(path, options.track).catch((error: Error) => {
    if (!error.message.startsWith('ffprobe failed')) throw error;
    throw kind ? damaged(`${kind} that cannot be opened; ${error.message}`) : new Error(message);
  });
  return decodeWithFfmpeg(media, options);
}

/** Our own readers take a file's first sound track. */
const wantsLaterTrack = ({ track = 1 }: InputOptions): boolean => track > 1;

async function openFile(path: string, file: number, options: InputOptions): Promise<Opened> {
  const again = (): Promise<Source> => decodeFile(path, file, { ...options, warn: () => {} });
  return { ...(await decodeFile(path, file, options)), again };
}

async function decodeFile(path: string, file: number, options: InputOptions): Promise<Opened> {
  const { warn, allowTruncated, needsMedia, track } = options;
  const reader = (): ByteReader => new ByteReader(bytesOf(file), fstatSync(file).size);
  const found = await surveyAudio(reader(), { warn: () => {} }).catch((error) => {
    if (error instanceof ExternalFormatError) return error;
    throw error;
  });
  if (found instanceof ExternalFormatError) return openExternal(path, found, options);
  if (found.truncation && !allowTruncated) throw found.truncation;
  if (wantsLaterTrack(options)) {
    requireFfmpeg(`--track ${track}`);
    return decodeWithFfmpeg(await probe(path, track), options);
  }
  // Some files that we read, such as an interrupted recorder's, cannot be opened by ffprobe. They need only their sound.
  const media = needsMedia ? await probe(path, 1).catch(() => unprobed(path)) : undefined;
  // Only ffmpeg can tell when the sound starts against a picture.
  if (media && hasPicture(media)) return decodeWithFfmpeg(media, options);
  const source = await openAudio(reader(), { warn, decoders: DECODERS, channels: found.format.channels });
  const seconds = found.frames ? found.frames / source.format.sampleRate : undefined;
  return { ...source, frames: source.frames && found.frames, tags: found.tags, media, seconds };
}

/** ffmpeg must be able to seek, and to read twice. So a pipe that it is needed for goes to a temporary file first. */
async function openPipe(bytes: AsyncIterator<Uint8Array>, options: InputOptions): Promise<Opened> {
  let heard: Uint8Array[] | undefined = [];
  let heardBytes = 0;
  const spools = options.needsMedia || options.rereads || wantsLaterTrack(options);
  const warn: Warn = spools ? () => {} : options.warn;
  async function next(): Promise<IteratorResult<Uint8Array>> {
    const result = await bytes.next();
    if (result.done) return result;
    heard?.push(result.value);
    if ((heardBytes += result.value.length) > 4 * MAX_METADATA_BYTES) heard = undefined;
    return result;
  }
  try {
    const source = await openAudio(new ByteReader({ next }), { warn, decoders: DECODERS });
    if (!spools) {
      heard = undefined;
      return { ...source, seconds: source.frames && source.frames / source.format.sampleRate };
    }
  } catch (error) {
    if (!(error instanceof ExternalFormatError && error.kind)) throw error;
    requireFfmpeg(error.message);
  }
  if (!heard) throw new Error('it has too much metadata to be read from a pipe');
  const opening = heard;
  const { path, file } = await spool(
    (async function* () {
      yield* opening.splice(0);
      yield* { [Symbol.asyncIterator]: () => bytes };
    })(),
  );
  return openFile(path, file, options);
}

async function openAny(path: string, options: InputOptions): Promise<[Opened, BigIntStats]> {
  if (path === '-') {
    const identity = fstatSync(STDIN, { bigint: true });
    return [await openPipe(process.stdin[Symbol.asyncIterator](), options), identity];
  }
  const file = await promisify(open)(path, 'r');
  defer(() => closeSync(file));
  const identity = fstatSync(file, { bigint: true });
  const opening = identity.isFile() ? openFile(realPath(path), file, options) : openPipe(bytesOf(file, false), options);
  return [await opening, identity];
}

export async function openInput(path: string, options: InputOptions): Promise<Input> {
  if (path === '-' && isatty(STDIN)) throw new UsageError('IN is "-", but nothing is piped in');
  const { allowTruncated } = options;
  const name = path === '-' ? 'standard input' : path;
  const warn: Warn = (message) => options.warn(`${name}: ${message}`);
  const fail = (error: unknown): never => {
    const mayHelp = error instanceof TruncatedError && !allowTruncated;
    throw new Error(`${name}: ${causeOf(error)}${mayHelp ? ' (--allow-truncated uses any audio that is there)' : ''}`);
  };
  const [{ pieces, frames, again, ...opened }, identity] = await openAny(path, { ...options, warn }).catch(fail);

  async function* blocks(): AsyncIterable<Block> {
    let watchesRange = opened.format.samples.encoding === 'float';
    let hasAudio = false;
    try {
      for await (const piece of pieces) {
        const block = await piece.decode();
        if (watchesRange && isOutOfRange(block)) {
          warn(`samples that are not numbers, or over ${LARGEST_SAMPLE} times full scale, are taken as silence`);
          watchesRange = false;
        }
        hasAudio ||= block[0].length > 0;
        if (block[0].length > 0) yield block;
      }
      if (!hasAudio) throw empty('it has a header, but no audio');
    } catch (error) {
      if (!(allowTruncated && error instanceof TruncatedError && hasAudio)) fail(error);
      warn(causeOf(error));
    }
  }

  async function* preview(): AsyncIterable<Block> {
    try {
      for await (const piece of (await again?.())?.pieces ?? []) yield await piece.decode();
    } catch (error) {
      if (!(allowTruncated && error instanceof TruncatedError)) fail(error);
    }
  }

  return { ...opened, preview, name, identity, frames: allowTruncated ? undefined : frames, blocks: blocks() };
}
