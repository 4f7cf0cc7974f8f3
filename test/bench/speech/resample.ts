// Kaiser-windowed sinc: 60 dB stop band, transition 10 % of the cut-off wide.
const ZERO_CROSSINGS = 36;
const BETA = 5.65;

const banks = new Map<string, ReturnType<typeof designBank>>();

export const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** One filter for each of the `up` positions an output can take between two inputs. */
function designBank(up: number, down: number) {
  const cutoff = Math.min(1, up / down);
  const width = ZERO_CROSSINGS / cutoff;
  const reach = Math.ceil(width);
  const phases = Array.from({ length: up }, (_, phase) =>
    Float64Array.from({ length: 2 * reach }, (_, tap) => {
      const t = tap - reach + 1 - phase / up;
      if (Math.abs(t) >= width) return 0;
      const sinc = t === 0 ? cutoff : Math.sin(Math.PI * cutoff * t) / (Math.PI * t);
      return (sinc * besselI0(BETA * Math.sqrt(1 - (t / width) ** 2))) / besselI0(BETA);
    }),
  );
  return { reach, phases };
}

/** Converts a whole signal between integer sample rates, without delay. */
export function resample(x: Float32Array, from: number, to: number): Float32Array {
  if (from === to) return x;
  const up = to / gcd(from, to);
  const down = from / gcd(from, to);
  const key = `${up}/${down}`;
  if (!banks.has(key)) banks.set(key, designBank(up, down));
  const { reach, phases } = banks.get(key)!;

  const padded = new Float64Array(x.length + 2 * reach);
  padded.set(x, reach - 1);
  const y = new Float32Array(Math.ceil((x.length * up) / down));
  for (let n = 0; n < y.length; n++) {
    const taps = phases[(n * down) % up];
    const start = Math.floor((n * down) / up);
    let even = 0;
    let odd = 0;
    for (let k = 0; k < taps.length; k += 2) {
      even += taps[k] * padded[start + k];
      odd += taps[k + 1] * padded[start + k + 1];
    }
    y[n] = even + odd;
  }
  return y;
}
