/** The priors for one kind of source. */
export class SourceModel {
  /** The source's own range, in Hz. The pitch range parameters narrow it. */
  lowestHz: f32;
  highestHz: f32;
  /** The natural logarithm of the prior odds of a note, and the hysteresis of the decision on the same scale. */
  priorLogOdds: f32;
  hysteresisLogOdds: f32;
  /** A voice is harmonic and its partials keep changing. An instrument's hold their level, and may be inharmonic. */
  isVoice: bool;
  /** How long the NHE keeps its state after the note has ended, in case it resumes. Nothing is reported meanwhile. */
  coastSeconds: f64;
  /** The reading's smoothing. A voice's jitter from one cycle to the next is not heard as pitch. */
  smoothingSeconds: f64;
  /** The bandwidth of the NHE's slope state, as a share of its frequency loop's. */
  slopeShare: f32;
}

/** A gap in a voice's pitch contour costs more than a brief false pitch does, so a note is favoured. */
export const VOICE: SourceModel = {
  lowestHz: 60,
  highestHz: 1400,
  priorLogOdds: 2,
  hysteresisLogOdds: 1,
  isVoice: true,
  coastSeconds: 0,
  smoothingSeconds: 0.014,
  slopeShare: 0.2,
};

export const INSTRUMENT: SourceModel = {
  lowestHz: 0,
  highestHz: Infinity,
  priorLogOdds: 0,
  hysteresisLogOdds: 2.5,
  isVoice: false,
  coastSeconds: 0.06,
  smoothingSeconds: 0,
  slopeShare: 0.6,
};
