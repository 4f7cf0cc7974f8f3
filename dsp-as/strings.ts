// Entry for the reader of several strings. It is a module of its own, so that a tuner need not download the other
// estimators. The host has checked every argument.
import { readStrings } from './estimators/strings/reader';
import { Doubles, doubles } from './math/complex';

/** Frees all that the last reading took. */
export function reset(): void {
  heap.reset();
}

export function allocate(length: i32): Doubles {
  return doubles(length);
}

export function read(samples: Doubles, sampleRate: f64, targets: Doubles): Doubles {
  return readStrings(samples, sampleRate, targets);
}
