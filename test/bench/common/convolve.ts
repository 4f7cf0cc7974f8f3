import { fft } from '../speech/fft.js';

/** As long as `x`. */
export function convolve(x: Float32Array, response: Float32Array): Float32Array {
  const n = 2 ** Math.ceil(Math.log2(x.length + response.length));
  const [aRe, aIm, bRe, bIm] = Array.from({ length: 4 }, () => new Float64Array(n));
  aRe.set(x);
  bRe.set(response);
  fft(aRe, aIm);
  fft(bRe, bIm);
  for (let k = 0; k < n; k++) {
    const re = aRe[k] * bRe[k] - aIm[k] * bIm[k];
    aIm[k] = aRe[k] * bIm[k] + aIm[k] * bRe[k];
    aRe[k] = re;
  }
  fft(aIm, aRe);
  return Float32Array.from(aRe.subarray(0, x.length), (v) => v / n);
}
