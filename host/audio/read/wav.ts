import { frameBytes, type AudioFormat, type Chunk } from '../format.js';
import { pcmDecoder } from '../pcm.js';
import { CHUNK_HEADER_BYTES, NO_SIZE, concat } from '../riff.js';
import { bigEndian, littleEndian, textAt, type ByteReader } from './byte-reader.js';
import { TruncatedError, damaged, empty, type Warn } from './faults.js';
import { MAX_METADATA_BYTES, type Piece, type Source } from './source.js';
import { parseFormat } from './wav-format.js';

const PIECE_BYTES = 1 << 16;
const MAX_FORMAT_BYTES = 1 << 16;
const DS64_BYTES = 24;
/** No writer makes so many. The limit keeps a file of nothing but empty chunks quick. */
const MAX_CHUNKS = 10_000;

/** Fewer bytes than this past the declared end are a writer's size error, not audio. */
const MIN_UNDECLARED_BYTES = 1024;

/** What ffmpeg, LAME, arecord, SoX and GStreamer put for a length that they do not know yet. */
const PLACEHOLDERS = [NO_SIZE, NO_SIZE - 36, 0x7fffffff, 0x7fffffff - 36, 0x80000000, 0x7ffff000, 0x7fff0000];
/** Padding, and chunks that describe the old samples: their count, peaks, overview and checksum. */
const NOT_CARRIED = ['JUNK', 'junk', 'PAD ', 'FLLR', 'filr', 'fact', 'PEAK', 'levl', 'ovwf', 'MD5 ', 'ds64', 'fmt '];

const startsChunk = (bytes: Uint8Array): boolean =>
  bytes.length >= CHUNK_HEADER_BYTES && /^\w[ -~]{3}$/.test(textAt(bytes, 0, 4));

const shortfall = (promised: number, found: number): Error =>
  new TruncatedError(`the header promises ${promised} bytes of audio, but only ${found} follow`);

/** The pieces that `buffers` make, however those are cut. Returns the bytes of an unfinished last sample. */
async function* pcmPieces(
  format: AudioFormat,
  little: boolean,
  buffers: AsyncIterable<Uint8Array>,
): AsyncGenerator<Piece, Uint8Array> {
  const decode = pcmDecoder(format, little);
  const stride = frameBytes(format);
  let rest: Uint8Array = new Uint8Array(0);
  for await (const buffer of buffers) {
    const bytes = rest.length > 0 ? concat([rest, buffer]) : buffer;
    const frames = Math.floor(bytes.length / stride);
    rest = bytes.subarray(frames * stride);
    yield { frames, decode: () => decode(bytes) };
  }
  return rest;
}

/** Reads RIFF, RIFX, RF64 and BW64, forwards only, so that a pipe serves as well as a file. */
class WavReader {
  private readonly chunks: Chunk[] = [];
  private chunkCount = 0;
  private metadataBytes = 0;
  private little = true;
  /** Where the header says that the file ends. */
  private end = 0;

  constructor(
    private readonly reader: ByteReader,
    private readonly warn: Warn,
  ) {}

  async open(): Promise<Source> {
    const { reader } = this;
    const start = reader.position + CHUNK_HEADER_BYTES;
    const header = await reader.read(12, 'the WAV header');
    this.little = textAt(header, 0, 4) !== 'RIFX';
    this.end = start + this.sizeIn(header);
    let format: AudioFormat | undefined;
    let longSize: number | undefined;
    for (;;) {
      const zeros = await this.skipUnwritten();
      if (zeros > 0 && !(await this.atChunk())) return this.withoutDataHeader(format, zeros);
      const { id, size } = await this.nextChunk();
      if (id === 'data') {
        if (!format) throw damaged('no format chunk comes before the audio');
        return this.sourceOf(format, await this.audioBytes(size, longSize, frameBytes(format)));
      }
      if (id === 'fmt ' && !format) {
        if (size > MAX_FORMAT_BYTES) throw damaged(`the format chunk claims ${size} bytes`);
        format = parseFormat(await reader.read(size, 'the format chunk'), this.little);
      } else if (id === 'ds64' && size >= DS64_BYTES && size <= MAX_FORMAT_BYTES) {
        const sizes = await reader.read(size, 'the ds64 chunk');
        this.end = start + littleEndian(sizes, 0, 8);
        longSize = sizes[15] < 0x80 ? littleEndian(sizes, 8, 8) : 0;
      } else {
        await this.carry(id, size);
      }
      await this.skipPadding(size);
    }
  }

  private sizeIn(header: Uint8Array): number {
    return this.little ? littleEndian(header, 4, 4) : bigEndian(header, 4, 4);
  }

  /** An interrupted recorder leaves zeros where it had kept room for chunks. Returns how many were passed. */
  private async skipUnwritten(): Promise<number> {
    const header = await this.reader.peek(CHUNK_HEADER_BYTES);
    return header.length === CHUNK_HEADER_BYTES && header.every((byte) => byte === 0) ? this.reader.skipZeros() : 0;
  }

  /** Audio samples can look like a chunk ID, but rarely with a plausible size too. */
  private async atChunk(): Promise<boolean> {
    const { reader } = this;
    const header = await reader.peek(CHUNK_HEADER_BYTES);
    const room = Math.min(MAX_METADATA_BYTES, (reader.size ?? Infinity) - reader.position);
    return startsChunk(header) && (textAt(header, 0, 4) === 'data' || this.sizeIn(header) < room);
  }

  /** The audio is taken to start after the first eight of the `zeros`, where its header would have been. */
  private async withoutDataHeader(format: AudioFormat | undefined, zeros: number): Promise<Source> {
    if (!format) throw damaged('it has zeros where its format chunk should be');
    if (await this.reader.atEnd()) throw empty('only zeros follow its header');
    this.warn('its header was never finished, so all that follows is taken as audio');
    return { format, chunks: this.chunks, pieces: this.toEnd(format, zeros - CHUNK_HEADER_BYTES) };
  }

  private async nextChunk(): Promise<{ id: string; size: number }> {
    const header = await this.reader.readUpTo(CHUNK_HEADER_BYTES);
    if (header.length < CHUNK_HEADER_BYTES) throw new TruncatedError('it ends before its audio data begins');
    if (++this.chunkCount > MAX_CHUNKS) throw damaged(`it has more than ${MAX_CHUNKS} chunks`);
    return { id: textAt(header, 0, 4), size: this.sizeIn(header) };
  }

  /** An odd-sized chunk should be followed by a byte of padding, which some writers leave out. */
  private async skipPadding(size: number): Promise<void> {
    if (size % 2 === 1 && !startsChunk(await this.reader.peek(CHUNK_HEADER_BYTES))) await this.reader.readUpTo(1);
  }

  private async carry(id: string, size: number): Promise<void> {
    const what = `its "${id}" chunk, which claims ${size} bytes`;
    if (NOT_CARRIED.includes(id) || !/^[ -~]+$/.test(id)) return this.reader.skip(size, what);
    if (!this.little || this.metadataBytes + size > MAX_METADATA_BYTES) {
      await this.reader.skip(size, what);
      return this.warn(`its "${id}" chunk is ${this.little ? 'too large' : 'big-endian'}, and is left out`);
    }
    this.metadataBytes += size;
    this.chunks.push({ id, body: (await this.reader.read(size, what)).slice() });
  }

  /** The length of the audio, or undefined if its writer did not know it and it runs to the end. */
  private async audioBytes(size: number, longSize: number | undefined, stride: number): Promise<number | undefined> {
    const { reader } = this;
    if (size === NO_SIZE && longSize !== undefined) return longSize > 0 ? longSize : undefined;
    if (size === 0) {
      const next = await reader.peek(CHUNK_HEADER_BYTES);
      return (await this.atChunk()) && reader.position + this.sizeIn(next) < this.end ? 0 : undefined;
    }
    return PLACEHOLDERS.some((mark) => size === mark || size === mark - (mark % stride)) ? undefined : size;
  }

  private sourceOf(format: AudioFormat, bytes: number | undefined): Source {
    const { chunks, reader } = this;
    if (bytes === undefined) return { format, chunks, pieces: this.toEnd(format, 0), isWhole: () => true };
    const following = (reader.size ?? NaN) - reader.position;
    return {
      format,
      frames: Math.floor(bytes / frameBytes(format)),
      chunks,
      pieces: this.declared(format, bytes),
      isWhole() {
        if (following < bytes) throw shortfall(bytes, following);
        return following <= bytes + 1;
      },
    };
  }

  private async *toEnd(format: AudioFormat, zeros: number): AsyncIterable<Piece> {
    const rest = yield* pcmPieces(format, this.little, this.buffers(zeros));
    const isPadding = rest.length === 1 && rest[0] === 0;
    if (rest.length > 0 && !isPadding) this.warn('it ends in the middle of a sample, which is left out');
  }

  private async *declared(format: AudioFormat, bytes: number): AsyncIterable<Piece> {
    yield* pcmPieces(format, this.little, this.declaredStretches(bytes));
    await this.readTrailer();
  }

  /** `zeros` that have been consumed already, and then the file's next bytes. */
  private async *buffers(zeros: number, count = Infinity): AsyncIterable<Uint8Array> {
    for (let left = zeros; left > 0; left -= PIECE_BYTES) yield new Uint8Array(Math.min(left, PIECE_BYTES));
    for (let left = count; left > 0 && !(await this.reader.atEnd()); left -= PIECE_BYTES) {
      yield await this.reader.readUpTo(Math.min(left, PIECE_BYTES));
    }
  }

  /** A recorder that brings its header up to date now and then, and is interrupted, leaves audio past the end. */
  private async *declaredStretches(bytes: number): AsyncIterable<Uint8Array> {
    const { reader } = this;
    const start = reader.position;
    yield* this.buffers(0, bytes);
    if (reader.position < start + bytes) throw shortfall(bytes, reader.position - start);
    if (reader.position + (bytes % 2) < this.end) return this.skipPadding(bytes);
    const zeros = await reader.skipZeros();
    const following = await reader.peek(MIN_UNDECLARED_BYTES);
    const isTag = /^(ID3|TAG|APETAGEX)/.test(textAt(following, 0, 8));
    if (following.length < MIN_UNDECLARED_BYTES || isTag || (await this.atChunk())) return;
    this.warn('its header was never finished, so the audio past the length that it gives is used too');
    yield* this.buffers(zeros);
  }

  /** The audio is whole by now, so a fault in what follows it gives only a warning. */
  private async readTrailer(): Promise<void> {
    const { reader } = this;
    try {
      for (await reader.skipZeros(); startsChunk(await reader.peek(CHUNK_HEADER_BYTES)); await reader.skipZeros()) {
        const { id, size } = await this.nextChunk();
        await this.carry(id, size);
        await this.skipPadding(size);
      }
      if (await reader.atEnd()) return;
      // Drains the pipe, so that its writer gets no EPIPE.
      await reader.skip(Infinity, 'what follows the audio');
    } catch (error) {
      if (!(error instanceof TruncatedError)) throw error;
    }
    this.warn('what follows the audio that its header declares is not a whole chunk, and is left out');
  }
}

export const openWav = (reader: ByteReader, warn: Warn): Promise<Source> => new WavReader(reader, warn).open();
