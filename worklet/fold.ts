const CENTRE = Math.SQRT1_2;

/** Pairs of gains, to the left ear and to the right, for each channel of a layout. */
const QUAD = Float64Array.of(0.5, 0, 0, 0.5, 0.5, 0, 0, 0.5);
/** Web Audio leaves out the fourth channel, the LFE. On an audio interface that is an input like any other. */
const SURROUND = Float64Array.of(1, 0, 0, 1, CENTRE, CENTRE, CENTRE, CENTRE, CENTRE, 0, 0, CENTRE);
/** The last pair serves every further channel. */
const DISCRETE = Float64Array.of(1, 0, 0, 1, CENTRE, CENTRE);

/**
 * Mixes three channels or more down to the two of `stereo`. Quad and 5.1 follow Web Audio's rules. Any other layout, of
 * which a browser would keep the first two channels alone, has the rest added in the centre.
 */
export function fold(input: readonly Float32Array[], stereo: readonly Float32Array[]): void {
  const gains = input.length === 4 ? QUAD : input.length === 6 ? SURROUND : DISCRETE;
  for (let ear = 0; ear < 2; ear++) {
    const sum = stereo[ear].fill(0);
    for (let channel = 0; channel < input.length; channel++) {
      const gain = gains[Math.min(2 * channel, gains.length - 2) + ear];
      const samples = input[channel];
      if (gain > 0) for (let i = 0; i < sum.length; i++) sum[i] += gain * samples[i];
    }
  }
}
