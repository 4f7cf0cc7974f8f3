/** The most harmonics that the estimator can follow. */
export const MAX_HARMONICS: i32 = 24;

/** What the tracker knows at the end of a hop. All fields are 0 when there is no note. */
export class Pitch {
  /** The first partial as it is reported, in Hz: as steady as the note allows. */
  frequency: f64 = 0;
  /** The estimator's quickest view of the first partial, in Hz, for filters that must follow it. */
  instantFrequency: f64 = 0;
  /** B of a stiff string: partial k lies at k·frequency·√((1 + B·k²)/(1 + B)). */
  inharmonicity: f64 = 0;
  /** The probability that this is the note, or its share of the sound above the noise if that is less. */
  confidence: f32 = 0;
  uncertaintyCents: f32 = 0;

  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Pitch>());
  }
}
