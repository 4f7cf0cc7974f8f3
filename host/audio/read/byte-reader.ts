import { concat } from '../riff.js';
import { TruncatedError } from './faults.js';

const SKIP_BYTES = 1 << 16;

/** Reads a stream of bytes forwards, holding no more than it was asked to look at. */
export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  private held: Uint8Array = new Uint8Array(0);
  private ended = false;

  /** `size` is known for a file, and not for a pipe. */
  constructor(
    private readonly source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
    readonly size?: number,
  ) {}

  /** The next `count` bytes, or as many as are left, without consuming them. */
  async peek(count: number): Promise<Uint8Array> {
    if (this.held.length < count && !this.ended) {
      const parts = [this.held];
      for (let length = this.held.length; length < count && !this.ended;) {
        const { done, value } = await this.source.next();
        if (done) this.ended = true;
        else length += parts[parts.push(value) - 1].length;
      }
      this.held = concat(parts);
    }
    return this.held.subarray(0, count);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** Consumes the next `count` bytes, or as many as are left. */
  async readUpTo(count: number): Promise<Uint8Array> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** Consumes exactly `count` bytes. `what` names them if the stream ends first. */
  async read(count: number, what: string): Promise<Uint8Array> {
    const bytes = await this.readUpTo(count);
    if (bytes.length < count) throw new TruncatedError(`it ends inside ${what}`);
    return bytes;
  }

  async skip(count: number, what: string): Promise<void> {
    if (this.position + count > (this.size ?? Infinity)) throw new TruncatedError(`it ends inside ${what}`);
    for (let left = count; left > 0; left -= SKIP_BYTES) await this.read(Math.min(left, SKIP_BYTES), what);
  }

  /** Consumes bytes for as long as they are zero, and returns how many that was. */
  async skipZeros(): Promise<number> {
    const start = this.position;
    while (!(await this.atEnd()) && this.held[0] === 0) {
      const { held } = this;
      let count = 1;
      while (count < held.length && held[count] === 0) count++;
      await this.readUpTo(count);
    }
    return this.position - start;
  }

  /** Consumes all that is left, a buffer at a time. */
  async *rest(): AsyncIterable<Uint8Array> {
    while (!(await this.atEnd())) yield await this.readUpTo(this.held.length);
  }
}

export const textAt = (bytes: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));

/** The unsigned number in `length` bytes, the most significant first. */
export const bigEndian = (bytes: Uint8Array, at: number, length: number): number =>
  bytes.subarray(at, at + length).reduce((value, byte) => 256 * value + byte, 0);

export const littleEndian = (bytes: Uint8Array, at: number, length: number): number =>
  bytes.subarray(at, at + length).reduceRight((value, byte) => 256 * value + byte, 0);
