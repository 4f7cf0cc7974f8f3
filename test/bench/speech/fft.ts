const twiddles = new Map<number, Float64Array[]>();

/** Each stage's factors lie together, from index `half`, so that a long FFT reads them in order. */
function twiddlesFor(n: number): Float64Array[] {
  if (!twiddles.has(n)) {
    const [cos, sin] = [new Float64Array(n), new Float64Array(n)];
    for (let half = 1; half < n; half *= 2) {
      for (let k = 0; k < half; k++) {
        cos[half + k] = Math.cos((-Math.PI * k) / half);
        sin[half + k] = Math.sin((-Math.PI * k) / half);
      }
    }
    twiddles.set(n, [cos, sin]);
  }
  return twiddles.get(n)!;
}

/** In-place radix-2 FFT. Passing (im, re) gives the unscaled inverse. */
export function fft(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  const [cos, sin] = twiddlesFor(n);
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j |= bit;
    if (i < j) {
      const r = re[i];
      const m = im[i];
      re[i] = re[j];
      im[i] = im[j];
      re[j] = r;
      im[j] = m;
    }
  }
  for (let half = 1; half < n; half *= 2) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let a = start, b = start + half, w = half; a < start + half; a++, b++, w++) {
        const r = re[b] * cos[w] - im[b] * sin[w];
        const m = re[b] * sin[w] + im[b] * cos[w];
        re[b] = re[a] - r;
        im[b] = im[a] - m;
        re[a] += r;
        im[a] += m;
      }
    }
  }
}
