import { Trend } from './trend';

/** Frames over which the noise is averaged, and the power. */
const NOISE_FRAMES: f32 = 48;
const POWER_FRAMES: f32 = 6;
/** The prior estimate of the noise, from the broadband error, counts as this many frames. */
const PRIOR_FRAMES: f32 = 3;
/** For Gaussian d, the variance is this times the geometric mean of d². */
const GEOMETRIC_TO_MEAN: f32 = 3.56;
/** A second difference has six times the variance of white noise. */
const CURVATURE_GAIN: f32 = 6;
/** An alpha-beta filter with these gains follows the level's trend. Its smoothed residual measures beating. */
const TREND_RATE: f32 = 0.3;
const TREND_SLOPE_RATE: f32 = 0.05;
/** That residual has 0.16 of the variance of white noise. The margin lets it count only when there is real beating. */
const BEATING_GAIN: f32 = 0.25;
/** No phase is trusted to better than this variance, in radians²: about what f32 carriers can give. */
const MIN_VARIANCE: f32 = 4e-11;
/** Noise alone seems to have an SNR of 2.3 here, and in its first frames may seem to have much more. */
const MIN_SNR: f32 = 4.5;
const FIRST_FRAME_SNR: f32 = 8;
/** While the NHE converges, its partials leak into each other. That adds this variance, in radians², which then decays. */
const SETTLING_VARIANCE: f32 = 0.01;
const SETTLING_FRAMES: f32 = 0.5;
const SETTLED_FRAMES: f32 = 12;
/** Added to sizes, so that their logarithms are finite. */
const MIN_SIZE: f32 = 1e-12;

/**
 * Estimates the variance of one partial's phase from its magnitude. Noise, or another sound's partial nearby, disturbs
 * the magnitude as much as the phase, while a change of pitch or a decay leaves the magnitude smooth. Noise shows in
 * the magnitude's second difference, and slow beating in its deviation from its trend.
 */
export class PartialNoise {
  /** The variance of the last frame's phase, in radians²; infinite if the partial is lost in the noise. */
  variance: f32 = 0;
  /** The last frame's magnitude. */
  size: f32 = 0;
  private change: f32 = 0;
  private power: f32 = 0;
  /** Of the size's logarithm. */
  private readonly trend: Trend = new Trend(TREND_RATE, TREND_SLOPE_RATE);
  private beating: f32 = 0;
  /** Logarithms of the noise along one axis in one sample, by each measure. */
  private logCurvature: f32 = 0;
  private logBeating: f32 = 0;

  /** Takes the size in a frame of `length` samples, after `frames` others. `errorPower` is the broadband error. */
  update(frames: f32, length: f32, size: f32, errorPower: f32, countsBeating: bool): void {
    size += MIN_SIZE;
    const power = size * size;
    const change = size - this.size;
    const residual = this.trend.update(frames, Mathf.log(size));
    this.beating = frames > 1 ? this.beating + TREND_RATE * (residual - this.beating) : 0;
    if (frames < 2) {
      this.logCurvature = this.logBeating = Mathf.log(0.5 * errorPower + MIN_VARIANCE * power);
    } else {
      const rate: f32 = 1 / min(NOISE_FRAMES, frames - 1 + PRIOR_FRAMES);
      const curvature = change - this.change;
      const scale = GEOMETRIC_TO_MEAN * length;
      const least = MIN_VARIANCE * power;
      this.logCurvature +=
        rate * (Mathf.log(scale * ((curvature * curvature) / CURVATURE_GAIN + least)) - this.logCurvature);
      this.logBeating +=
        rate * (Mathf.log(scale * ((this.beating * this.beating * power) / BEATING_GAIN + least)) - this.logBeating);
    }
    this.size = size;
    this.change = change;
    this.power += (power - this.power) / min(POWER_FRAMES, frames + 1);
    if (frames == 0) this.power = power;

    const quick = Mathf.exp(this.logCurvature) / length;
    const noise = countsBeating && this.logBeating > this.logCurvature ? Mathf.exp(this.logBeating) / length : quick;
    const isAudible = this.power > 2 * quick * (MIN_SNR + FIRST_FRAME_SNR / (frames + 1));
    const settling = frames < SETTLED_FRAMES ? SETTLING_VARIANCE * Mathf.exp(-frames / SETTLING_FRAMES) : 0;
    this.variance = isAudible ? settling + noise / min(this.power, size * sqrt(this.power)) : Infinity;
  }
}
