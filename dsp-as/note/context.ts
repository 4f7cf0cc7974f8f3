/** What the rest of the engine tells the note classifier. Its owner sets these before each hop. */
export class NoteContext {
  isVoice: bool = true;
  /** Whether the absolute level is a feature. */
  usesLevel: bool = false;
  /** No note is sought under this. */
  lowestHz: f64 = 0;
  /** The natural logarithm of the posterior odds at which a note is reported, and how much lower they may then fall. */
  thresholdLogOdds: f32 = 0;
  hysteresisLogOdds: f32 = 0;

  /** The NHE's pitch, or 0 while it is stopped. The fields up to `stationarySeconds` are valid only while it runs. */
  trackedHz: f64 = 0;
  /** The power of its partials over that of its residual. */
  signalToResidual: f32 = 0;
  /** The partials' share of the power that is not noise. */
  purity: f32 = 0;
  uncertaintyCents: f32 = 0;
  trackedSeconds: f32 = 0;
  secondsSinceTransient: f32 = 0;
  stationarySeconds: f32 = 0;

  /** Whether a tone at the mains frequency may be hum. */
  expectsHum: bool = false;
  /** The frequency and the mean square of the hum that is being cancelled, or 0. */
  humHz: f64 = 0;
  humPower: f64 = 0;
}
