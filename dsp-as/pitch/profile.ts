/** What the side chain expects of its source. Shares are from 0 to 1, and evidence is a summed SNR. */
export class Profile {
  /** The source's own range, in Hz. The pitch range parameters narrow it. */
  lowestHz: f32;
  highestHz: f32;
  /** Whether the partials may be stretched, and weak ones between the others may set the octave. */
  stiff: bool;
  /** Whether its notes hold their pitch and level, as talk does not. */
  sustains: bool;
  /** How far a partial may stray from its place, as a share of its frequency. */
  jitter: f32;

  /** To start a note: the least shares of the peaks' power and of their amplitude, beyond chance, that it explains. */
  startShare: f32;
  startBreadth: f32;
  /** To start a note on a single peak: the least evidence. */
  loneEvidence: f32;
  /** To keep a note: the least share of the peaks' power, and the least evidence. */
  keepShare: f32;
  keepEvidence: f32;
  /** To keep a note: the least power of its partials, over the power that neither they nor the noise explain. */
  keepRatio: f64;
  /** A window longer than this smears the source, and is believed only when noise leaves no choice. */
  steadySeconds: f32;

  /** A pitch this far under the recent loudest, as a ratio of powers, is the room's and not the source's. */
  faintest: f64;
  /** How fast the memory of that loudest fades. */
  forgetDbPerSecond: f64;
  /** How long the reading outlasts the note, which bridges a dip or a change of bow. */
  holdSeconds: f64;
  /** The reading's smoothing. A voice's jitter from one cycle to the next is not heard as pitch. */
  smoothingSeconds: f64;
  /** The bandwidth of the estimator's slope state, as a share of its frequency loop's. */
  slopeShare: f32;
}

export const VOICE: Profile = {
  lowestHz: 60,
  highestHz: 1400,
  stiff: false,
  sustains: false,
  jitter: 0.014,
  startShare: 0.87,
  startBreadth: 0.6,
  loneEvidence: 100,
  keepShare: 0.5,
  keepEvidence: 10,
  keepRatio: 0.6,
  steadySeconds: 0.05,
  faintest: 0.006,
  forgetDbPerSecond: 3,
  holdSeconds: 0,
  smoothingSeconds: 0.014,
  slopeShare: 0.2,
};

export const INSTRUMENT: Profile = {
  lowestHz: 0,
  highestHz: 5000,
  stiff: true,
  sustains: true,
  jitter: 0.003,
  startShare: 0.72,
  startBreadth: 0.55,
  loneEvidence: 0,
  keepShare: 0.35,
  keepEvidence: 5,
  keepRatio: 0.4,
  steadySeconds: 1,
  faintest: 0,
  forgetDbPerSecond: 1.5,
  holdSeconds: 0.1,
  smoothingSeconds: 0,
  slopeShare: 0.6,
};

/** What is being listened for: a kind of source, within a range of pitch. */
export class Quarry {
  profile: Profile = VOICE;
  private lowestHz: f32 = 0;
  private highestHz: f32 = 0;
  private highestReportedHz: f32 = 0;

  /** A range that lies wholly outside the source's own is taken as it is. */
  aim(profile: Profile, fromHz: f32, toHz: f32): void {
    const lowest = min(fromHz, toHz);
    const highest = max(fromHz, toHz);
    const overlaps = lowest < profile.highestHz && highest > profile.lowestHz;
    this.profile = profile;
    this.lowestHz = overlaps ? max(lowest, profile.lowestHz) : lowest;
    // A note above the range is still searched for. Otherwise a half or a third of it would be found.
    this.highestHz = overlaps ? profile.highestHz : max(highest, profile.highestHz);
    this.highestReportedHz = highest;
  }

  /** Whether a pitch is searched for, with the range widened by the share `slack` at each end. */
  covers(hz: f32, slack: f32): bool {
    return hz >= (1 - slack) * this.lowestHz && hz <= (1 + slack) * this.highestHz;
  }

  reports(hz: f32): bool {
    return this.covers(hz, 0) && hz <= this.highestReportedHz;
  }
}
