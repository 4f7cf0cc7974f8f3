import { fft } from '../speech/fft.js';

/** Keeps the blocks of a short response long enough to be efficient. */
const MIN_FFT_SIZE = 1024;

/** Overlap-add convolution, as long as `x`. The response is real, so each FFT takes two blocks, as its two parts. */
export function convolve(x: Float32Array, response: Float32Array): Float32Array {
  const taps = response.subarray(0, x.length);
  const n = Math.max(MIN_FFT_SIZE, 2 ** Math.ceil(Math.log2(2 * taps.length)));
  const step = n - taps.length;
  const [re, im, tapsRe, tapsIm] = Array.from({ length: 4 }, () => new Float64Array(n));
  tapsRe.set(taps);
  fft(tapsRe, tapsIm);
  const y = new Float64Array(x.length + 2 * n);
  for (let at = 0; at < x.length; at += 2 * step) {
    re.fill(0).set(x.subarray(at, at + step));
    im.fill(0).set(x.subarray(at + step, at + 2 * step));
    fft(re, im);
    for (let k = 0; k < n; k++) {
      const real = re[k] * tapsRe[k] - im[k] * tapsIm[k];
      im[k] = re[k] * tapsIm[k] + im[k] * tapsRe[k];
      re[k] = real;
    }
    fft(im, re);
    for (let i = 0; i < n; i++) {
      y[at + i] += re[i] / n;
      y[at + step + i] += im[i] / n;
    }
  }
  return new Float32Array(y.subarray(0, x.length));
}
