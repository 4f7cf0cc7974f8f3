import { dbToGain } from '../math/scalar';
import { Follower } from './follower';
import { Profile } from './profile';

/** The partials must hold this many times the noise that the estimator lets into them. */
const LEAST_SNR: f64 = 3;
/** They must also hold this share of the power that neither they nor the noise explain. */
const LEAST_SHARE: f64 = 0.4;
const DOUBTFUL_SHARE: f64 = 1;
/** The noise floor is trusted to within this factor. */
const NOISE_MARGIN: f64 = 1.5;
/** How fast the memory of the loudest pitched sound fades. */
const FORGET_DB_PER_SECOND: f64 = 3;
/** 16 dB under that is faint. */
const FAINT: f64 = 0.025;
/** While hum is being cancelled, a pitch under this share of the input is what is left of it... */
const RESIDUE_SHARE: f64 = 0.003;
/** ...and so is one under this share, if it is this near to a multiple of the mains frequency. */
const HARMONIC_RESIDUE_SHARE: f64 = 0.05;
const MAINS_TOLERANCE: f64 = 0.006;

/** Decides whether the followed note still sounds. The search's windows hear it for a while after it ends. */
export class Voicing {
  private loudest: f64 = 0;
  private readonly forget: f64;

  constructor(
    private readonly follower: Follower,
    hopSeconds: f64,
  ) {
    this.forget = dbToGain(-2 * FORGET_DB_PER_SECOND * hopSeconds);
  }

  /** Called on every hop, with whether a note was heard on it. */
  remember(heard: bool): void {
    this.loudest = max(this.loudest * this.forget, heard ? this.follower.signalPower : f32.MIN_NORMAL_VALUE);
  }

  /** A `doubtful` note is a new one with few partials, which rumble could be by chance. */
  sounds(profile: Profile, doubtful: bool): bool {
    const follower = this.follower;
    const power = follower.signalPower;
    const unexplained = follower.errorPower - NOISE_MARGIN * follower.nhe.noisePower;
    return (
      power > LEAST_SNR * follower.nhe.noiseInPartial() &&
      power > (doubtful ? DOUBTFUL_SHARE : LEAST_SHARE) * unexplained &&
      power > profile.faintest * this.loudest
    );
  }

  /** Whether the note is far under a recent one, as talk in the room is after a pluck. */
  isFaint(): bool {
    return this.follower.signalPower < FAINT * this.loudest;
  }

  /** `humHz` is the mains frequency being cancelled, or 0, and `inputPower` the mean square before that. */
  isHumResidue(humHz: f64, inputPower: f64): bool {
    if (humHz == 0) return false;
    const multiple = this.follower.hz() / humHz;
    const isHarmonic = MAINS_TOLERANCE * multiple > abs(multiple - nearest(multiple));
    // An analytic signal has twice the power of the real one.
    return this.follower.signalPower < 2 * inputPower * (isHarmonic ? HARMONIC_RESIDUE_SHARE : RESIDUE_SHARE);
  }
}
