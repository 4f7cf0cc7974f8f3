/** An onset raises the full-band or the treble power to this many times its maximum over `RISE_SECONDS`. */
const ONSET_POWER_RATIO = 2.5;
const RISE_SECONDS = 0.25;
const FRAME_SECONDS = 0.04;
/** Rises this soon after a stroke are the rest of the same strum. */
const STRUM_SECONDS = 0.5;
/** The longest analysis window. A longer one would lag behind a turning peg. */
const WINDOW_SECONDS = 2.3;
/** The strings may have been damped if the power falls by this factor, 12 dB, within `RISE_SECONDS`. */
const DAMPING_POWER_RATIO = 16;
/** −100 dBFS. */
const ONSET_FLOOR_POWER = 1e-10;

/** Buffers the last seconds of audio, and detects onsets and damping in it. */
export class StrokeRecorder {
  /** How many strokes there have been. */
  count = 0;
  private readonly buffer: Float32Array;
  private readonly frame: number;
  /** In samples since the start. */
  private length = 0;
  private framed = 0;
  private strokeAt = -Infinity;
  /** A sudden drop in level: the power that it has stayed under, and the sample at which it began. */
  private drop?: { under: number; at: number };
  /** The power of each recent frame, and of its first difference. */
  private powers: [whole: number, treble: number][] = [];

  constructor(readonly sampleRate: number) {
    this.buffer = new Float32Array(Math.round(WINDOW_SECONDS * sampleRate));
    this.frame = Math.round(FRAME_SECONDS * sampleRate);
  }

  /** Seconds since the last stroke. */
  get age(): number {
    return (this.length - this.strokeAt) / this.sampleRate;
  }

  /** How long a sudden drop in level has lasted, or 0. It is damping, or the null of a beat. */
  get dampedSeconds(): number {
    return this.drop ? (this.length - this.drop.at) / this.sampleRate : 0;
  }

  append(chunk: Float32Array): void {
    this.buffer.copyWithin(0, chunk.length);
    this.buffer.set(chunk, this.buffer.length - chunk.length);
    this.length += chunk.length;
    for (; this.framed + this.frame <= this.length; this.framed += this.frame) this.detectOnset();
  }

  /** A copy of what is kept between two times, in seconds from the stroke. */
  between(from: number, to: number): Float32Array {
    const indexAt = (seconds: number): number =>
      Math.max(0, Math.round(this.buffer.length - (this.age - seconds) * this.sampleRate));
    return this.buffer.slice(indexAt(from), indexAt(to));
  }

  private detectOnset(): void {
    const { buffer, frame } = this;
    const start = buffer.length - (this.length - this.framed);
    const now: [number, number] = [0, 0];
    for (let n = start; n < start + frame; n++) {
      now[0] += buffer[n] ** 2 / frame;
      now[1] += (buffer[n] - buffer[n - 1]) ** 2 / frame;
    }
    // The last frame may hold the start of this rise.
    const before = this.powers.slice(0, -1);
    const rises = now.some(
      (power, band) => power > ONSET_POWER_RATIO * Math.max(ONSET_FLOOR_POWER, ...before.map((old) => old[band])),
    );
    this.powers = [...this.powers.slice(1 - Math.round(RISE_SECONDS / FRAME_SECONDS)), now];
    const under = Math.max(0, ...before.map(([whole]) => whole)) / DAMPING_POWER_RATIO;
    const isAttack = rises || this.framed - this.strokeAt < STRUM_SECONDS * this.sampleRate;
    if (isAttack || now[0] >= (this.drop?.under ?? under)) this.drop = undefined;
    else this.drop ??= { under, at: this.framed };
    if (!rises || this.framed - this.strokeAt < STRUM_SECONDS * this.sampleRate) return;
    this.strokeAt = this.framed;
    this.count++;
  }
}
