/** A stroke lifts the sound, or its treble, to this many times its highest power in the last moment. */
const RISE = 2.5;
const RISE_SECONDS = 0.25;
const FRAME_SECONDS = 0.04;
/** Rises this soon after a stroke are the rest of the same strum. */
const STRUM_SECONDS = 0.5;
/** The most that is read at once: longer would smear a peg's turning. */
const WINDOW_SECONDS = 2.3;
/** −100 dBFS. */
const SILENT_POWER = 1e-10;

/** Keeps the last seconds of sound, and knows where in them the strings were last struck. */
export class StrokeRecorder {
  /** How many strokes there have been. */
  count = 0;
  private readonly kept: Float32Array;
  private readonly frame: number;
  /** In samples since the start. */
  private length = 0;
  private framed = 0;
  private strokeAt = -Infinity;
  /** The power of each recent frame, and of its first difference. */
  private powers: [whole: number, treble: number][] = [];

  constructor(readonly sampleRate: number) {
    this.kept = new Float32Array(Math.round(WINDOW_SECONDS * sampleRate));
    this.frame = Math.round(FRAME_SECONDS * sampleRate);
  }

  /** Seconds since the last stroke. */
  get age(): number {
    return (this.length - this.strokeAt) / this.sampleRate;
  }

  append(chunk: Float32Array): void {
    this.kept.copyWithin(0, chunk.length);
    this.kept.set(chunk, this.kept.length - chunk.length);
    this.length += chunk.length;
    for (; this.framed + this.frame <= this.length; this.framed += this.frame) this.watch();
  }

  /** A copy of what is kept between two times, in seconds from the stroke. */
  between(from: number, to: number): Float32Array {
    const indexAt = (seconds: number): number =>
      Math.max(0, Math.round(this.kept.length - (this.age - seconds) * this.sampleRate));
    return this.kept.slice(indexAt(from), indexAt(to));
  }

  private watch(): void {
    const { kept, frame } = this;
    const start = kept.length - (this.length - this.framed);
    const now: [number, number] = [0, 0];
    for (let n = start; n < start + frame; n++) {
      now[0] += kept[n] ** 2 / frame;
      now[1] += (kept[n] - kept[n - 1]) ** 2 / frame;
    }
    // The last frame may hold the start of this rise.
    const before = this.powers.slice(0, -1);
    const rises = now.some((power, band) => power > RISE * Math.max(SILENT_POWER, ...before.map((old) => old[band])));
    this.powers = [...this.powers.slice(1 - Math.round(RISE_SECONDS / FRAME_SECONDS)), now];
    if (!rises || this.framed - this.strokeAt < STRUM_SECONDS * this.sampleRate) return;
    this.strokeAt = this.framed;
    this.count++;
  }
}
