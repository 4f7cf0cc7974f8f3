/** The checks that mark a result as unreliable, each with its reason. */
import type { Checked } from '../../../estimators/index.js';
import { formatNumber } from '../../../ui/format.js';
import { meanSquare } from '../experiments/synthesis.js';
import { firstPartialCents } from './lines.js';
import { medianPitch, realPart, showFrequency, showShare, type TestSignal } from './test-signal.js';

/** An answer must explain this share of a capture, or of what the clean signal would of an experiment. */
export const MIN_EXPLAINED = 0.5;
/** A pitch further than this from the first partial would mislead a musician. */
const MAX_OFFSET_CENTS = 10;

/** Why a model may explain little. */
export const CAUSES = {
  harmonics: 'The model is one tone with exact harmonics, which noise, a chord or a stiff string does not fit.',
  sinusoids: 'The model is steady sinusoids, which noise or a moving pitch does not fit.',
  printed: 'The printed form starts from 60 samples with fixed settings. Try the modal form.',
  comb: 'The comb keeps its starting pitch and takes the partials as exact harmonics.',
  orbit: 'An orbit has one maximum a period, which most voices and instruments do not, and noise biases the fit.',
};

export function fitWarnings(
  { noisy, clean }: TestSignal,
  { explained }: Checked,
  answer: string,
  cause: string,
): string[] {
  const best = clean ? meanSquare(realPart(clean)) / meanSquare(realPart(noisy)) : 1;
  if (explained >= MIN_EXPLAINED * best) return [];
  return [`The ${answer} explains ${showShare(explained)} of the input. ${cause}`];
}

/** Checks a capture's pitch against its first partial. */
export function pitchWarnings({ noisy, clean, rate }: TestSignal, track: Float64Array): string[] {
  const cents = clean ? undefined : firstPartialCents(realPart(noisy), track);
  if (cents === undefined || Math.abs(cents) <= MAX_OFFSET_CENTS) return [];
  const partial = showFrequency(medianPitch(track) * 2 ** (cents / 1200), rate, 1);
  const offset = `${formatNumber(Math.abs(cents))} cents ${cents < 0 ? 'below' : 'above'}`;
  const cause = cents < 0 ? ' Stretched partials, as a piano’s are, pull a model of exact harmonics sharp.' : '';
  return [
    `The first partial is at ${partial}, ${offset} the pitch that was found.${cause} The Tuner reads the first partial.`,
  ];
}
