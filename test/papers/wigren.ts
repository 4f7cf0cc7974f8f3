import { quality, type OdeOptions, type odeEkf } from '../../host/estimators/index.js';
import { VAN_DER_POL_STEP, VAN_DER_POL_TERMS, vanDerPol } from '../../host/page/lab/experiments/van-der-pol.js';
import { quantile, share } from '../bench/common/stats.js';
import { overSeeds } from './seeds.js';

/** Section 4: medians of θ₀₁, θ₁₀, θ₂₁ and NR, and the share of seeds that have all three within 10 %. */
export async function scoreVanDerPol(filter: typeof odeEkf, settings: OdeOptions['settings'], seeds: number) {
  const runs = await overSeeds(seeds, async (seed) => {
    const { clean, noisy } = vanDerPol({ seed });
    const { coefficients, signal } = await filter(noisy, { step: VAN_DER_POL_STEP, degree: 2, settings });
    const terms = VAN_DER_POL_TERMS.map(({ l, m }) => coefficients[3 * l + m]);
    return { terms, ...(await quality(clean, noisy, signal)) };
  });
  return {
    terms: VAN_DER_POL_TERMS.map((_, i) =>
      quantile(
        runs.map(({ terms }) => terms[i]),
        0.5,
      ),
    ),
    noiseReduction: quantile(
      runs.map(({ noiseReduction }) => noiseReduction),
      0.5,
    ),
    within: share(runs, ({ terms }) =>
      VAN_DER_POL_TERMS.every(({ value }, i) => Math.abs(terms[i] / value - 1) <= 0.1),
    ),
  };
}
