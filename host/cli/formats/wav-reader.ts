import { frameBytes, type AudioFormat, type Chunk } from '../../audio/format.js';
import { pcmDecoder } from '../../audio/pcm.js';
import { CHUNK_HEADER_BYTES, NO_SIZE } from '../../audio/riff.js';
import { TruncatedError, damaged, type Warn } from '../failure.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { MAX_METADATA_BYTES, type Piece, type Source } from './source.js';
import { parseFormat } from './wav-format.js';

const PIECE_BYTES = 1 << 16;
const MAX_FORMAT_BYTES = 1 << 16;
const DS64_BYTES = 24;
/** No writer makes so many. The limit keeps a file of nothing but empty chunks quick. */
const MAX_CHUNKS = 10_000;

/** What ffmpeg, LAME, arecord, SoX and GStreamer put for a length that they do not know yet. */
const PLACEHOLDERS = [NO_SIZE, NO_SIZE - 36, 0x7fffffff, 0x7fffffff - 36, 0x80000000, 0x7ffff000, 0x7fff0000];
/** Padding, and chunks that describe the old samples: their count, peaks, overview and checksum. */
const NOT_CARRIED = ['JUNK', 'junk', 'PAD ', 'FLLR', 'filr', 'fact', 'PEAK', 'levl', 'ovwf', 'MD5 ', 'ds64', 'fmt '];

const startsChunk = (bytes: Buffer): boolean =>
  bytes.length >= CHUNK_HEADER_BYTES && /^\w[ -~]{3}$/.test(textAt(bytes, 0, 4));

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
        this.end = start + Number(sizes.readBigUInt64LE(0));
        longSize = Number(sizes.readBigInt64LE(8));
      } else {
        await this.carry(id, size);
      }
      await this.skipPadding(size);
    }
  }

  private sizeIn(header: Buffer): number {
    return this.little ? header.readUInt32LE(4) : header.readUInt32BE(4);
  }

  private async nextChunk(): Promise<{ id: string; size: number }> {
    const header = await this.reader.readUpTo(CHUNK_HEADER_BYTES);
    if (header.length < CHUNK_HEADER_BYTES) throw new TruncatedError('it ends before its audio data begins');
    if (++this.chunkCount > MAX_CHUNKS) throw damaged(`it has more than ${MAX_CHUNKS} chunks`);
    return { id: textAt(header, 0, 4), size: this.sizeIn(header) };
  }

  /** An odd chunk should be followed by a byte of padding, which some writers leave out. */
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
    this.chunks.push({ id, body: Buffer.from(await this.reader.read(size, what)) });
  }

  /** The length of the audio, or undefined if its writer did not know it and it runs to the end. */
  private async audioBytes(size: number, longSize: number | undefined, stride: number): Promise<number | undefined> {
    const { reader } = this;
    if (size === NO_SIZE && longSize !== undefined) return longSize > 0 ? longSize : undefined;
    if (size === 0) {
      const next = await reader.peek(CHUNK_HEADER_BYTES);
      return startsChunk(next) && reader.position + this.sizeIn(next) < this.end ? 0 : undefined;
    }
    return PLACEHOLDERS.some((mark) => size === mark || size === mark - (mark % stride)) ? undefined : size;
  }

  private sourceOf(format: AudioFormat, bytes: number | undefined): Source {
    const { size, position } = this.reader;
    const stride = frameBytes(format);
    const shortfall = (found: number): Error =>
      new TruncatedError(`the header promises ${bytes} bytes of audio, but only ${found} follow`);
    return {
      format,
      frames: bytes === undefined ? undefined : Math.floor(bytes / stride),
      chunks: this.chunks,
      pieces: this.pieces(format, bytes ?? Infinity, shortfall),
      checkSize() {
        if (bytes !== undefined && size !== undefined && position + bytes > size) throw shortfall(size - position);
      },
    };
  }

  private async *pieces(format: AudioFormat, bytes: number, shortfall: (found: number) => Error): AsyncIterable<Piece> {
    const decode = pcmDecoder(format, this.little);
    const stride = frameBytes(format);
    let found = 0;
    while (found < bytes) {
      const piece = await this.reader.readUpTo(Math.min(bytes - found, PIECE_BYTES - (PIECE_BYTES % stride)));
      if (piece.length === 0) break;
      found += piece.length;
      yield () => decode(piece);
    }
    if (bytes === Infinity) {
      const isPadding = found % stride === 1 && found % 2 === 0;
      if (found % stride > 0 && !isPadding) throw new TruncatedError('it ends in the middle of a sample');
    } else if (found < bytes) {
      throw shortfall(found);
    } else {
      await this.skipPadding(bytes);
      await this.readTrailer();
    }
  }

  /** The audio is whole by now, so a fault in what follows it earns only a warning. */
  private async readTrailer(): Promise<void> {
    const { reader } = this;
    try {
      while (startsChunk(await reader.peek(CHUNK_HEADER_BYTES))) {
        const { id, size } = await this.nextChunk();
        await this.carry(id, size);
        await this.skipPadding(size);
      }
      if ((await reader.drain()) === 0) return;
    } catch (error) {
      if (!(error instanceof TruncatedError)) throw error;
    }
    this.warn('what follows the audio that its header declares is not a whole chunk, and is left out');
  }
}

export const openWav = (reader: ByteReader, warn: Warn): Promise<Source> => new WavReader(reader, warn).open();
