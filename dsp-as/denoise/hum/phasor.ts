/** Steps through e^(jn·angle) for n = 1, 2, …, and turns complex numbers by it. */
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
    const cos = this.turnedRe(this.stepCos, this.stepSin);
    this.sin = this.turnedIm(this.stepCos, this.stepSin);
    this.cos = cos;
  }

  turnedRe(re: f64, im: f64): f64 {
    return this.cos * re - this.sin * im;
  }

  turnedIm(re: f64, im: f64): f64 {
    return this.cos * im + this.sin * re;
  }
}
