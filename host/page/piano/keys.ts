/** Which keys are measured, and by which partial each is tuned. */

/** B5, the highest key that stands in for a suggested one. */
export const HIGHEST_MEASURED_KEY = 83;

/** The highest key for each partial: G♯1, G♯2 and G♯3. */
const PARTIALS = [
  [32, 6],
  [44, 4],
  [56, 2],
];

/** The partial by which a key is tuned. A soundboard radiates little below 150 Hz, so it lies above that. */
export const partialFor = (midi: number): number => PARTIALS.find(([highest]) => midi <= highest)?.[1] ?? 1;
