/** The most harmonics that the estimator can follow. */
export const MAX_HARMONICS: i32 = 24;

/** What the tracker knows at the end of a hop. All but the last two fields are 0 when there is no note. */
export class Pitch {
  /** The first partial as it is reported, in Hz: as steady as the note allows. */
  frequency: f64 = 0;
  /** The estimator's quickest view of the first partial, in Hz, for filters that must follow it. */
  instantFrequency: f64 = 0;
  /** B of a stiff string: partial k lies at k·frequency·√((1 + B·k²)/(1 + B)). */
  inharmonicity: f64 = 0;
  /** How much of the sound above the noise is this one pitch, from 0 to 1. */
  purity: f32 = 0;
  /** The probability that this is the note, or the purity if that is less. */
  confidence: f32 = 0;
  uncertaintyCents: f32 = 0;
  /** How long this note has been followed without a leap, in seconds. */
  ageSeconds: f32 = 0;
  /** In `speech` mode, the likeliest pitch at all times, in Hz: the estimator's if it has a note, or else a guess. */
  carrierHz: f32 = 0;
  /** In `speech` mode, how well the sound repeats itself, from 0 to 1. */
  periodicity: f32 = 0;

  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Pitch>('carrierHz'));
  }
}
