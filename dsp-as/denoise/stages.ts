/** Bits of `Settings.skippedStages`, with which the benchmark measures what each stage is worth. */
export enum Stage {
  /** The comb stays idle. */
  Comb = 1,
  /** The Wiener rule stands in for the trained estimator. */
  Network = 2,
  /** Held notes are not kept out of the noise estimate. */
  NoteGuard = 4,
}
