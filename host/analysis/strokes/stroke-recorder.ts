/** A stroke lifts the sound, or its treble, to this many times its highest power in the last moment. */
const RISE = 2.5;
const RISE_SECONDS = 0.25;
const FRAME_SECONDS = 0.04;
/** Rises this soon after a stroke are the rest of the same strum. */
const STRUM_SECONDS = 0.5;
/** The most that is read at once: longer would smear a peg's turning. */
const WINDOW_SECONDS = 2.3;
/** The sound has collapsed once it falls by this factor, 12 dB, within `RISE_SECONDS`. */
const FALL = 16;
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
  /** While the sound is under this power, it has been collapsed since that sample. */
  private collapse?: { under: number; at: number };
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

  /** How long the sound has been collapsed, in seconds: the strings are damped, or a beat is at its null. Otherwise 0. */
  get collapsedSeconds(): number {
    return this.collapse ? (this.length - this.collapse.at) / this.sampleRate : 0;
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
    const under = Math.max(0, ...before.map(([whole]) => whole)) / FALL;
    const isAttack = rises || this.framed - this.strokeAt < STRUM_SECONDS * this.sampleRate;
    if (isAttack || now[0] >= (this.collapse?.under ?? under)) this.collapse = undefined;
    else this.collapse ??= { under, at: this.framed };
    if (!rises || this.framed - this.strokeAt < STRUM_SECONDS * this.sampleRate) return;
    this.strokeAt = this.framed;
    this.count++;
  }
}
