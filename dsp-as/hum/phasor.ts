/** −200 dBFS. Added to a power so that digital silence can be divided by, and nothing decays into the denormals. */
export const POWER_EPSILON: f64 = 1e-20;

/** The peak follower's release per cycle: about 2 dB. */
const RELEASE: f64 = 0.6;

export function norm(re: f64, im: f64): f64 {
  return re * re + im * im;
}

/** A peak follower for noise power, once a cycle. Its instant attack gives an onset little weight. */
export function peakHold(held: f64, power: f64): f64 {
  return max(power, power + RELEASE * (held - power)) + POWER_EPSILON;
}
/** Steps through e^(jn·angle) for n = 1, 2, …, and rotates complex numbers by it. */
export class Phasor {
  private cos: f64 = 1;
  private sin: f64 = 0;
  private stepCos: f64 = 1;
  private stepSin: f64 = 0;

  start(angle: f64): void {
    this.cos = this.stepCos = Math.cos(angle);
    this.sin = this.stepSin = Math.sin(angle);
  }

  next(): void {
    const cos = this.rotatedRe(this.stepCos, this.stepSin);
    this.sin = this.rotatedIm(this.stepCos, this.stepSin);
    this.cos = cos;
  }

  rotatedRe(re: f64, im: f64): f64 {
    return this.cos * re - this.sin * im;
  }

  rotatedIm(re: f64, im: f64): f64 {
    return this.cos * im + this.sin * re;
  }
}
