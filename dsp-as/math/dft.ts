// Whole-array Fourier transforms in double precision. The audio thread's fixed-size transform is in fft.ts.

import { Complexes, complexes, conj, minus, phasor, plus, scaled, times } from './complex';
import { TWO_PI } from './scalar';

export function nextPowerOfTwo(count: i32): i32 {
  return 1 << (32 - clz(count - 1));
}

/** Weight `n` of a Hann window of `length` samples. Their mean is 1. */
export function hann(n: i32, length: i32): f64 {
  return 1 - Math.cos((TWO_PI * (n + 0.5)) / length);
}

/** Transforms whose size is a power of two, up to a capacity. */
export class Radix2 {
  private readonly twiddles: Complexes;

  constructor(capacity: i32) {
    this.twiddles = complexes(capacity >> 1);
    for (let i = 0; i < capacity >> 1; i++) this.twiddles[i] = phasor((-TWO_PI * i) / capacity);
  }

  /** In place, on the first `size` values. */
  transform(values: Complexes, size: i32 = values.length): Complexes {
    const twiddles = this.twiddles;
    for (let i = 1, mirror = 0; i < size; i++) {
      let bit = size >> 1;
      for (; mirror & bit; bit >>= 1) mirror ^= bit;
      mirror |= bit;
      if (i >= mirror) continue;
      const held = values[i];
      values[i] = values[mirror];
      values[mirror] = held;
    }
    for (let half = 1; half < size; half <<= 1) {
      const stride = twiddles.length / half;
      for (let block = 0; block < size; block += 2 * half) {
        for (let k = 0, at = block; k < half; k++, at++) {
          const twiddled = times(twiddles[k * stride], values[at + half]);
          values[at + half] = minus(values[at], twiddled);
          values[at] = plus(values[at], twiddled);
        }
      }
    }
    return values;
  }
}

/** Bluestein's form: a transform of any length is a convolution with a chirp. */
function bluestein(values: Complexes): Complexes {
  const length = values.length;
  const size = nextPowerOfTwo(2 * length - 1);
  const chirp = complexes(length);
  const product = complexes(size);
  const kernel = complexes(size);
  for (let n = 0; n < length; n++) {
    chirp[n] = phasor((-Math.PI * <f64>((<i64>n * n) % (2 * length))) / length);
    product[n] = times(values[n], chirp[n]);
    kernel[n] = conj(chirp[n]);
    kernel[(size - n) % size] = kernel[n];
  }
  const radix2 = new Radix2(size);
  radix2.transform(product);
  radix2.transform(kernel);
  // A second forward transform is the inverse, reversed in time.
  for (let k = 0; k < size; k++) product[k] = scaled(times(product[k], kernel[k]), 1 / <f64>size);
  radix2.transform(product);
  for (let n = 0; n < length; n++) values[n] = times(product[(size - n) % size], chirp[n]);
  return values;
}

/** The discrete Fourier transform, in place, of any length. */
export function dft(values: Complexes): Complexes {
  return popcnt(values.length) == 1 ? new Radix2(values.length).transform(values) : bluestein(values);
}

export function inverseDft(values: Complexes): Complexes {
  for (let i = 0; i < values.length; i++) values[i] = conj(values[i]);
  dft(values);
  for (let i = 0; i < values.length; i++) values[i] = scaled(conj(values[i]), 1 / <f64>values.length);
  return values;
}
