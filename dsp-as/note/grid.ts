// The logarithmic scale that notes are sought on. A harmonic lies the same number of cells above any pitch.

export const CELLS_PER_OCTAVE: i32 = 48;
/** Eight octaves, from just under the lowest pitch that is read to over all that the Hilbert stage passes. */
export const CELLS: i32 = 8 * CELLS_PER_OCTAVE;
const LOWEST_HZ: f64 = 24;

export function cellsIn(ratio: f64): f64 {
  return (CELLS_PER_OCTAVE * Math.log(ratio)) / Math.LN2;
}

export function cellAt(hz: f64): i32 {
  return <i32>nearest(cellsIn(hz / LOWEST_HZ));
}

export function hzAt(cell: f64): f64 {
  return LOWEST_HZ * Math.exp((Math.LN2 * cell) / CELLS_PER_OCTAVE);
}
