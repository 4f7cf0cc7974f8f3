/** A partial with less than this share of a strong one's power is sympathetic resonance, or leakage. */
export const NEGLIGIBLE_SHARE = 0.01;
/** The half-width of the Hann window's main lobe, in bins. */
const LOBE_BINS = 2;

/** The power at a frequency in cycles per sample, by Goertzel's recursion under a Hann window. */
export function powerAt(samples: Float32Array, cycles: number): number {
  const [twice, twiceOfWindow] = [cycles, 1 / samples.length].map((turn) => 2 * Math.cos(2 * Math.PI * turn));
  let [latest, previous, cosine, lastCosine] = [0, 0, 1, twiceOfWindow / 2];
  for (const sample of samples) {
    const next = sample * (1 - cosine) + twice * latest - previous;
    previous = latest;
    latest = next;
    const nextCosine = twiceOfWindow * cosine - lastCosine;
    lastCosine = cosine;
    cosine = nextCosine;
  }
  return latest ** 2 + previous ** 2 - twice * latest * previous;
}

/** Whether a window of this length cannot resolve `hz` from a partial of one of these strings. */
export const isPartialOf = (strings: readonly number[], hz: number, windowSeconds: number): boolean =>
  strings.some((first) => Math.abs(hz - first * Math.round(hz / first)) < LOBE_BINS / windowSeconds);
