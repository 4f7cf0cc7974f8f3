// The spectral peaks of a scene's settled sound: the baseline, and the truth of a string that sounds alone.
import { RATE, toSamples } from '../common/stream.js';

const SETTLED_SECONDS = 0.6;

/** The magnitudes of the Hann-windowed spectrum, in steps of one cent around `hz`. */
function spectrumNear(samples: Float32Array, hz: number, span: number): number[] {
  const settled = samples.subarray(toSamples(SETTLED_SECONDS));
  const windowed = settled.map((value, n) => value * Math.sin((Math.PI * n) / settled.length) ** 2);
  return Array.from({ length: 2 * span + 1 }, (_, i) => {
    const twice = 2 * Math.cos((2 * Math.PI * hz * 2 ** ((i - span) / 1200)) / RATE);
    let a = 0;
    let b = 0;
    for (let n = 0; n < windowed.length; n++) {
      const next = windowed[n] + twice * a - b;
      b = a;
      a = next;
    }
    return Math.sqrt(a * a + b * b - twice * a * b);
  });
}

/** The frequencies of the peaks within `span` cents of `hz`, highest first. */
export function peaksNear(samples: Float32Array, hz: number, span: number): number[] {
  const y = spectrumNear(samples, hz, span);
  const tops = y.flatMap((value, i) => (value > y[i - 1] && value >= y[i + 1] ? [i] : [])).sort((i, j) => y[j] - y[i]);
  const vertex = (i: number) => (y[i + 1] - y[i - 1]) / (4 * y[i] - 2 * y[i - 1] - 2 * y[i + 1]);
  return tops.map((i) => hz * 2 ** ((i - span + vertex(i)) / 1200));
}
