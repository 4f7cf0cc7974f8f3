/**
 * The level between two bin positions in a spectrum: the highest bin there, or a value interpolated if there is none.
 */
export function levelBetween(spectrum: ArrayLike<number>, from: number, to: number): number {
  const middle = (from + to) / 2;
  const below = Math.floor(middle);
  if (!(spectrum[below] + spectrum[below + 1] > -Infinity)) return -Infinity;
  let level = spectrum[below] + (middle - below) * (spectrum[below + 1] - spectrum[below]);
  for (let bin = Math.ceil(from); bin < to && bin < spectrum.length; bin++) level = Math.max(level, spectrum[bin]);
  return level;
}
