import { Floats, copy, floats } from '../math/vector';

/** As in worklet/core.ts. It is longer than any hop. */
const CHUNK_SAMPLES: i32 = 2048;

/** Gathers the analysed sound into chunks, for a reader on another thread. One fills while the other is read. */
export class Tap {
  readonly full: Floats = floats(CHUNK_SAMPLES);
  isFresh: bool = false;
  private readonly filling: Floats = floats(CHUNK_SAMPLES);
  private filled: i32 = 0;

  append(hop: Floats): void {
    const count = min(hop.length, CHUNK_SAMPLES - this.filled);
    copy(this.filling, this.filled, hop, 0, count);
    this.filled += count;
    if (this.filled < CHUNK_SAMPLES) return;
    copy(this.full, 0, this.filling, 0, CHUNK_SAMPLES);
    this.isFresh = true;
    this.filled = hop.length - count;
    copy(this.filling, 0, hop, count, this.filled);
  }
}
