import { DriftBank } from './drift-bank';
import { Partials } from './partials';
import { partialRatio, ratioDerivative } from '../note/stiff-string';

/** Misfit beyond this many times the expected is the string's own, not the noise's. */
const TOLERATED_MISFIT: f64 = 2;
/**
 * One partial may be noise, or in the null of a beat. It is rejected as an outlier if more than this many are usable.
 */
const MIN_PARTIALS_FOR_OUTLIER: i32 = 3;
const FAINT: f32 = 0.5;
/** B is taken as real once it is this many standard deviations from 0. */
const INHARMONICITY_SIGNIFICANCE: f64 = 3;

/**
 * Fits the first partial and B to the partials' frequencies, by weighted least squares. Real strings
 * stray from the stiff-string law. When the fit shows that, the upper partials are trusted only as far
 * as they obey it, and the result moves to the first partial's own frequency.
 */
export class StringFit {
  /** In cycles a sample; 0 when no partial could be measured. */
  frequency: f64 = 0;
  /** Of the frequency, relatively. */
  variance: f64 = 0;
  inharmonicity: f64 = 0;

  /** The fit's misfit: weighted, and as an unweighted relative variance. */
  private misfit: f64 = 0;
  private excessVariance: f64 = 0;
  private used: i32 = 0;
  private outlier: i32 = -1;

  constructor(
    private readonly partials: Partials,
    private readonly bank: DriftBank,
  ) {}

  /** `inharmonicitySpread` is how large B could be beforehand; 0 rules it out. */
  update(inharmonicitySpread: f64): void {
    this.outlier = -1;
    this.solve(inharmonicitySpread, 0);
    if (this.fits()) return;
    if (this.used > MIN_PARTIALS_FOR_OUTLIER) {
      this.outlier = this.worst();
      this.solve(inharmonicitySpread, 0);
    }
    if (!this.fits()) this.solve(inharmonicitySpread, this.excessVariance);
  }

  private fits(): bool {
    return this.used < 2 || this.misfit <= TOLERATED_MISFIT * (this.used + 1);
  }

  /** The partial that is most deviations off the fit. The first is what is read, so it counts only while it is faint. */
  private worst(): i32 {
    const partials = this.partials;
    const bank = this.bank;
    let strongest: f32 = 0;
    for (let m = 0; m < partials.count; m++) strongest = max(strongest, partials.power(m));
    let worst = -1;
    let most = 0.0;
    for (let m = partials.power(0) < FAINT * strongest ? 0 : 1; m < partials.count; m++) {
      const residual = bank.frequency[m] - this.frequency * partialRatio(m + 1, this.inharmonicity);
      if (bank.variance[m] == 0 || residual * residual < most * bank.variance[m]) continue;
      most = (residual * residual) / bank.variance[m];
      worst = m;
    }
    return worst;
  }

  /** Each partial's relative offset from the NHE's model is x + sensitivity·δB. */
  private solve(inharmonicitySpread: f64, excessVariance: f64): void {
    const partials = this.partials;
    const bank = this.bank;
    const inharmonicity = partials.inharmonicity;
    let weights = 0.0;
    let sensitivities = 0.0;
    let sensitivitySquares = 0.0;
    let offsets = 0.0;
    let products = 0.0;
    let offsetSquares = 0.0;
    this.used = 0;
    for (let m = 0; m < partials.count; m++) {
      if (bank.variance[m] == 0 || m == this.outlier) continue;
      const expected = partials.frequency * partials.ratio[m];
      const weight = 1 / (bank.variance[m] / (expected * expected) + (m > 0 ? excessVariance : 0));
      const sensitivity = ratioDerivative(m + 1, inharmonicity, 1);
      const offset = bank.frequency[m] / expected - 1;
      weights += weight;
      sensitivities += weight * sensitivity;
      sensitivitySquares += weight * sensitivity * sensitivity;
      offsets += weight * offset;
      products += weight * sensitivity * offset;
      offsetSquares += weight * offset * offset;
      this.used++;
    }
    this.frequency = 0;
    if (this.used == 0) return;

    const meanSensitivity = sensitivities / weights;
    const meanOffset = offsets / weights;
    const sensitivitySpread = max(0, sensitivitySquares - sensitivities * meanSensitivity);
    const product = products - sensitivities * meanOffset;
    let change = -inharmonicity;
    let changeVariance = 0.0;
    if (inharmonicitySpread > 0) {
      const prior = 1 / (inharmonicitySpread * inharmonicitySpread);
      const variance = 1 / (sensitivitySpread + prior);
      const free = max(0, inharmonicity + (product - prior * inharmonicity) * variance);
      // Most instruments are exactly harmonic, and are read twice as well when B is held at 0.
      const z = (free * free) / (INHARMONICITY_SIGNIFICANCE * INHARMONICITY_SIGNIFICANCE * variance);
      const stiff = (z * z * z) / (1 + z * z * z);
      change += stiff * free;
      changeVariance = stiff * variance + (1 - stiff) * free * free * stiff;
    }
    this.inharmonicity = inharmonicity + change;
    this.frequency = partials.frequency * (1 + meanOffset - meanSensitivity * change);
    this.variance = 1 / weights + meanSensitivity * meanSensitivity * changeVariance;
    this.misfit = offsetSquares - offsets * meanOffset - 2 * change * product + change * change * sensitivitySpread;
    this.excessVariance = this.misfit / weights;
  }
}
