/**
 * The constants of the note segmenter's hidden Markov model. Costs stand for negative log probabilities, on a scale
 * where an onset with no change of level costs `ONSET_COST`. A rate is a cost for each second.
 */
export interface NoteModel {
  /** The time constants of the running pitch, of the running level, and of the memory of a strike. */
  pitchSeconds: number;
  levelSeconds: number;
  strikeSeconds: number;
  /** The costs of a reading's pitch are weighted by its confidence to this power. */
  confidencePower: number;

  /** A `riseDb` or a `strikeDb` of this size divides the onset's cost by e. */
  onsetRiseDb: number;
  onsetStrikeDb: number;
  /** The costs of leaving the attack, of starting or stopping a vibrato, and of starting a rest. */
  settleCost: number;
  vibratoCost: number;
  restCost: number;

  /** Rates: of a pitch in a rest, of none in a note, and the most that a note pays for a pitch far from it. */
  pitchInRestRate: number;
  gapRate: number;
  outlierRate: number;
  /** The rate of being in each phase. That of the steady one is 0. */
  attackRate: number;
  vibratoRate: number;
  releaseRate: number;
  /** In each phase, the rate for the square of the distance from the note's centre, in semitones. */
  attackErrorRate: number;
  steadyErrorRate: number;
  vibratoErrorRate: number;
  releaseErrorRate: number;
  /** In an attack, the pitch is extrapolated by this many times its motion. */
  attackLead: number;
  /** The rate for a semitone of motion in the steady phase. */
  motionRate: number;
  /** Rates for a dB: of rise and of strike after the attack, and of fall before the release. */
  riseRate: number;
  strikeRate: number;
  fallRate: number;

  /** How long after a note's onset the readings show it. */
  lagSeconds: number;
}

export const ONSET_COST = 10;

/** The preferred interval between the segmenter's readings. Up to 20 ms works. */
export const FRAME_SECONDS = 0.008;
