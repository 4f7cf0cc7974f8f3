/** What the estimator expects of its source. */
export class SourceModel {
  /** The source's own range, in Hz. The pitch range parameters narrow it. */
  lowestHz: f32;
  highestHz: f32;
  /** Whether its partials hold their level and may be stretched, as a voice's do not. */
  sustains: bool;
  /** The reading's smoothing. A voice's jitter from one cycle to the next is not heard as pitch. */
  smoothingSeconds: f64;
  /** The bandwidth of the estimator's slope state, as a share of its frequency loop's. */
  slopeShare: f32;
}

export const VOICE: SourceModel = {
  lowestHz: 60,
  highestHz: 1400,
  sustains: false,
  smoothingSeconds: 0.014,
  slopeShare: 0.2,
};

export const INSTRUMENT: SourceModel = {
  lowestHz: 0,
  highestHz: Infinity,
  sustains: true,
  smoothingSeconds: 0,
  slopeShare: 0.6,
};
