/** An alpha-beta filter: a least-squares line through all values at first, and later with fixed gains. */
export class Trend {
  /** The line at the latest value, and its change in a frame. */
  value: f32 = 0;
  slope: f32 = 0;

  constructor(
    private readonly leastGain: f32,
    private readonly leastSlopeGain: f32,
  ) {}

  /** Takes a value that comes after `frames` others. Returns how far it lies over the prediction. */
  update(frames: f32, value: f32): f32 {
    if (frames == 0) {
      this.value = value;
      this.slope = 0;
      return 0;
    }
    const residual = value - this.value - this.slope;
    const span = (frames + 1) * (frames + 2);
    this.value += this.slope + residual * max<f32>(this.leastGain, (4 * frames + 2) / span);
    this.slope += residual * max<f32>(this.leastSlopeGain, 6 / span);
    return residual;
  }
}
