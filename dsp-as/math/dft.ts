// Whole-array Fourier transforms in double precision. The audio thread's fixed-size transform is in fft.ts.

import { Complexes, complexes, conj, minus, phasor, plus, scaled, times } from './complex';
import { TWO_PI } from './scalar';

export function nextPowerOfTwo(count: i32): i32 {
  return 1 << (32 - clz(count - 1));
}

/** In place, for a power of two. */
function radix2(values: Complexes): Complexes {
  const size = values.length;
  const twiddles = complexes(size >> 1);
  for (let i = 0; i < twiddles.length; i++) twiddles[i] = phasor((-TWO_PI * i) / size);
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
    const stride = size / (2 * half);
    for (let block = 0; block < size; block += 2 * half) {
      for (let k = 0, at = block; k < half; k++, at++) {
        const turned = times(twiddles[k * stride], values[at + half]);
        values[at + half] = minus(values[at], turned);
        values[at] = plus(values[at], turned);
      }
    }
  }
  return values;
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
  radix2(product);
  radix2(kernel);
  for (let k = 0; k < size; k++) product[k] = times(product[k], kernel[k]);
  inverseDft(product);
  for (let n = 0; n < length; n++) values[n] = times(product[n], chirp[n]);
  return values;
}

/** The discrete Fourier transform, in place, of any length. */
export function dft(values: Complexes): Complexes {
  return popcnt(values.length) == 1 ? radix2(values) : bluestein(values);
}

export function inverseDft(values: Complexes): Complexes {
  for (let i = 0; i < values.length; i++) values[i] = conj(values[i]);
  dft(values);
  for (let i = 0; i < values.length; i++) values[i] = scaled(conj(values[i]), 1 / <f64>values.length);
  return values;
}
