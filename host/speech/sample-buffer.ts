/** The latest samples of an endless signal. Positions count from the signal's first sample. */
export class SampleBuffer {
  private samples = new Float32Array(0);
  /** The position of `samples[0]`, and of the oldest sample that is still wanted. */
  private origin: number;
  private oldest: number;

  constructor(public end = 0) {
    this.origin = this.oldest = end;
  }

  append(added: Float32Array): void {
    if (this.end + added.length - this.origin > this.samples.length) {
      const kept = this.view(this.oldest, this.end);
      this.samples = new Float32Array(2 * (kept.length + added.length));
      this.samples.set(kept);
      this.origin = this.oldest;
    }
    this.samples.set(added, this.end - this.origin);
    this.end += added.length;
  }

  /** It is cut short at `end`. */
  view(from: number, to: number): Float32Array<ArrayBuffer> {
    return this.samples.subarray(from - this.origin, Math.min(to, this.end) - this.origin);
  }

  dropBefore(position: number): void {
    this.oldest = Math.max(this.oldest, Math.min(position, this.end));
  }
}
