/** A Kalman filter for one partial's phase and frequency, in cycles and samples. */
export class PhaseTrack {
  frequency: f64 = 0;
  frequencyVariance: f64 = 0;
  /** Of the last innovation: its square over its variance, and that variance over the measurement's. */
  innovationRatio: f64 = 0;
  varianceRatio: f64 = 0;
  private phase: f64 = 0;
  private phaseVariance: f64 = 0;
  private covariance: f64 = 0;

  start(phase: f64, noise: f64, frequency: f64, frequencyError: f64): void {
    this.phase = phase;
    this.phaseVariance = noise;
    this.frequency = frequency;
    this.frequencyVariance = frequencyError * frequencyError;
    this.covariance = 0;
  }

  /** Takes a phase with variance `noise`, `time` after the last. `drift` is the frequency's relative variance a sample. */
  filter(phase: f64, noise: f64, time: f64, drift: f64): void {
    const wander = drift * this.frequency * this.frequency * time;
    const covariance = this.covariance + time * (this.frequencyVariance + wander / 2);
    const phaseVariance =
      this.phaseVariance + time * (2 * this.covariance + time * (this.frequencyVariance + wander / 3));
    const precision = 1 / (phaseVariance + noise);
    const innovation = phase - (this.phase + time * this.frequency);
    this.phase = phase - noise * precision * innovation;
    this.frequency += covariance * precision * innovation;
    this.frequencyVariance += wander - covariance * covariance * precision;
    this.covariance = covariance * noise * precision;
    this.phaseVariance = phaseVariance * noise * precision;
    this.innovationRatio = innovation * innovation * precision;
    this.varianceRatio = 1 + phaseVariance / noise;
  }

  /** Allows for a jump in the phase that says nothing about the frequency. */
  slip(variance: f64): void {
    this.phaseVariance += variance;
  }

  copyFrom(other: PhaseTrack): void {
    this.phase = other.phase;
    this.phaseVariance = other.phaseVariance;
    this.frequency = other.frequency;
    this.frequencyVariance = other.frequencyVariance;
    this.covariance = other.covariance;
  }
}
