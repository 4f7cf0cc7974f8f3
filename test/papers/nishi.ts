import { comb, kalmanBucy, quality, type Complex } from '../../host/estimators/index.js';
import { FLUCTUATING_RATE, fluctuating } from '../../host/page/lab/experiments/fluctuating.js';
import type { Fluctuating, FluctuatingTrial } from '../../host/page/lab/experiments/fluctuating.js';
import { mean } from '../bench/common/stats.js';

const SEEDS = 6;
/** First-tooth widths from 0.25 to 32 Hz, a third of an octave apart. */
const WIDTHS = Array.from({ length: 22 }, (_, i) => 2 ** (i / 3 - 2) / FLUCTUATING_RATE);
/** Centre and bandwidth in Hz of the formants of an "a". */
const FORMANTS = [
  [730, 130],
  [1090, 130],
  [2440, 170],
  [3400, 250],
];

/** A buzz that falls 6 dB an octave, through the formants. */
export const vowel = (hz: number) =>
  FORMANTS.reduce(
    (gain, [centre, width]) => gain / Math.hypot(1 - (hz / centre) ** 2, (hz * width) / centre ** 2),
    1 / hz,
  );

const secondHalf = ({ re, im }: Complex) => ({ re: re.subarray(re.length / 2), im: im.subarray(im.length / 2) });

/** Section 5: NR in dB once the filters have settled, with each kind of comb at the width that suits it best. */
export async function scoreCombs(trial: Omit<FluctuatingTrial, 'seed'>) {
  const signals = Array.from({ length: SEEDS }, (_, seed) => fluctuating({ ...trial, seed }));
  const score = async (filter: (signal: Fluctuating) => Promise<{ signal: Complex }>) => {
    const scores = signals.map(async (each) => {
      const [clean, noisy, estimate] = [each.clean, each.noisy, (await filter(each)).signal].map(secondHalf);
      return (await quality(clean, noisy, estimate)).noiseReduction;
    });
    return mean(await Promise.all(scores));
  };
  const best = async (kind: 'constantWidth' | 'proportionalWidth') => {
    const scores = WIDTHS.map((width) =>
      score(({ noisy, model }) =>
        comb(noisy, { frequency: model.frequency, harmonics: model.powers.length, [kind]: width }),
      ),
    );
    return Math.min(...(await Promise.all(scores)));
  };
  return {
    constantBw: await best('constantWidth'),
    constantQ: await best('proportionalWidth'),
    kalmanBucy: await score(({ noisy, model }) => kalmanBucy(noisy, model)),
  };
}

/** The largest relative gap between a Riccati solution's last p_n and equation 8. */
export async function gapToEquation8(form: 'full' | 'independent' | 'steady') {
  const { noisy, model } = fluctuating({ seed: 0, fluctuation: 'both' });
  const { gains } = await kalmanBucy(noisy, { ...model, form });
  const noise = model.noiseVariance;
  const gaps = model.powers.map((power, i) => {
    const fluctuation = model.amplitudeFluctuation + (i + 1) ** 2 * model.pitchFluctuation;
    const steady = Math.sqrt(power * fluctuation * noise + (fluctuation * noise) ** 2 / 4) - (fluctuation * noise) / 2;
    return Math.abs((gains[i] * noise) / steady - 1);
  });
  return Math.max(...gaps);
}
