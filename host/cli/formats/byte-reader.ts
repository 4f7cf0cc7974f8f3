import { TruncatedError } from '../failure.js';

const SKIP_BYTES = 1 << 16;

/** Reads a stream of bytes forwards, holding no more than it was asked to look at. */
export class ByteReader {
  /** Bytes consumed so far. */
  position = 0;
  private held: Buffer = Buffer.alloc(0);
  private ended = false;

  /** `size` is known for a file, and not for a pipe. */
  constructor(
    private readonly source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>,
    readonly size?: number,
  ) {}

  /** The next `count` bytes, or as many as are left, without consuming them. */
  async peek(count: number): Promise<Buffer> {
    if (this.held.length < count && !this.ended) {
      const parts: Uint8Array[] = [this.held];
      for (let length = this.held.length; length < count && !this.ended;) {
        const { done, value } = await this.source.next();
        if (done) this.ended = true;
        else length += parts[parts.push(value) - 1].length;
      }
      this.held = Buffer.concat(parts);
    }
    return this.held.subarray(0, count);
  }

  /** Consumes the next `count` bytes, or as many as are left. */
  async readUpTo(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    this.held = this.held.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** Consumes exactly `count` bytes. `what` names them if the stream ends first. */
  async read(count: number, what: string): Promise<Buffer> {
    const bytes = await this.readUpTo(count);
    if (bytes.length < count) throw new TruncatedError(`it ends inside ${what}`);
    return bytes;
  }

  async skip(count: number, what: string): Promise<void> {
    if (this.position + count > (this.size ?? Infinity)) throw new TruncatedError(`it ends inside ${what}`);
    for (let left = count; left > 0; left -= SKIP_BYTES) await this.read(Math.min(left, SKIP_BYTES), what);
  }

  /** Consumes all that is left, and returns how many bytes of it are not zero. */
  async drain(): Promise<number> {
    let count = 0;
    for (let bytes; (bytes = await this.readUpTo(SKIP_BYTES)).length > 0;) {
      for (const byte of bytes) if (byte !== 0) count++;
    }
    return count;
  }
}

export const textAt = (bytes: Buffer, at: number, length: number): string => bytes.toString('latin1', at, at + length);
