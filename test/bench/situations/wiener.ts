// An audio editor's noise reduction: a Wiener filter that is told where the noise is alone.
// Its prior SNR is decision-directed (Ephraim and Malah 1984).
import { fft } from '../speech/fft.js';

const FLOOR = 10 ** (-25 / 20);
const MEMORY = 0.9;

function wiener(size: number) {
  const hop = size / 4;
  const n = 2 ** Math.ceil(Math.log2(size));
  const window = Float64Array.from({ length: size }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / size));
  const [re, im] = [new Float64Array(n), new Float64Array(n)];
  const analyse = (x: Float32Array, at: number) => {
    re.fill(0);
    for (let i = Math.max(0, -at); i < Math.min(size, x.length - at); i++) re[i] = window[i] * x[at + i];
    fft(re, im.fill(0));
  };

  return (input: Float32Array, leadIn: number): Float32Array => {
    if (leadIn < size) return input;
    const noise = new Float64Array(n).fill(1e-20);
    const frames = Math.floor((leadIn - size) / hop) + 1;
    for (let m = 0; m < frames; m++) {
      analyse(input, m * hop);
      for (let k = 0; k < n; k++) noise[k] += (re[k] ** 2 + im[k] ** 2) / frames;
    }

    const output = new Float32Array(input.length);
    const previous = new Float64Array(n);
    for (let at = hop - size; at < input.length; at += hop) {
      analyse(input, at);
      for (let k = 0; k < n; k++) {
        const measured = (re[k] ** 2 + im[k] ** 2) / noise[k];
        const prior = MEMORY * previous[k] + (1 - MEMORY) * Math.max(measured - 1, 0);
        const gain = Math.max(FLOOR, prior / (1 + prior));
        previous[k] = gain * gain * measured;
        re[k] *= gain;
        im[k] *= gain;
      }
      fft(im, re);
      for (let i = Math.max(0, -at); i < Math.min(size, input.length - at); i++)
        output[at + i] += (window[i] * re[i]) / (2 * n);
    }
    return output;
  };
}

/** Whole-signal baselines, `(input, leadInSamples) => output`. With no lead-in they return the input. */
export const OFFLINE: Record<string, ReturnType<typeof wiener>> = {
  'wiener-offline': wiener(4096),
  /** The same with 8 ms frames, to show what a short delay costs a plain design. */
  'wiener-offline-8ms': wiener(384),
};
