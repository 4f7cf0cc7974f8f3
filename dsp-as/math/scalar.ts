export const TWO_PI: f64 = 2 * Math.PI;

/** Far below any sound, and far enough above the denormals that its square is still a normal f32. */
export const NEGLIGIBLE: f32 = 1e-18;

export function clamp<T>(value: T, low: T, high: T): T {
  return min<T>(max<T>(value, low), high);
}

/** Zeroes a decaying state before it reaches the denormals, where arithmetic is many times slower. */
export function flushDenormal(value: f32): f32 {
  return abs(value) < NEGLIGIBLE ? 0 : value;
}

/** The coefficient of a one-pole smoother with time constant `seconds`. */
export function smoothing(seconds: f64, stepSeconds: f64): f32 {
  return <f32>(1 - Math.exp(-stepSeconds / seconds));
}

export function dbToGain(db: f64): f64 {
  return Math.exp((db * Math.LN10) / 20);
}

/** An angle in radians, brought into −π to π. */
export function wrapPhase(radians: f64): f64 {
  return radians - TWO_PI * nearest(radians / TWO_PI);
}
