import { NEGLIGIBLE, TWO_PI } from '../math/scalar';
import { Floats, LANES, add, div, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub, sumLanes } from '../math/vector';
import { ROW } from './carriers';
import { Partials } from './partials';

/** The residual is added to the measurement noise with this weight, so an attack or a click cannot jerk the pitch. */
const ERROR_WEIGHT: f32 = 0.15;
/** An amplitude is trusted as far as its power exceeds this many times its noise. */
const NOISE_MARGIN: f32 = 2.5;

/** How each amplitude moves in a sample, for one unit of a shared state. Lanes past the partials are zero. */
export class JacobianColumn {
  readonly re: Floats = floats(ROW);
  readonly im: Floats = floats(ROW);
  /** From `along`. */
  sumRe: f32 = 0;
  sumIm: f32 = 0;

  /** Turns each amplitude at a rate of `scale` times its lever, as far as it is trusted. */
  set(partials: Partials, sensitivities: Floats, windowWeights: Floats, scale: f32): void {
    for (let m = 0; m < ROW; m += LANES) {
      const rate = mul(mul(load4(sensitivities, m), splat(scale)), load4(windowWeights, m));
      store4(this.re, m, f32x4.neg(mul(rate, load4(partials.im, m))));
      store4(this.im, m, mul(rate, load4(partials.re, m)));
    }
  }

  /** Sums its products with `count` complex weights. */
  along(re: Floats, im: Floats, count: i32): void {
    let sumRe = splat(0);
    let sumIm = splat(0);
    for (let m = 0; m < count; m += LANES) {
      sumRe = add(sumRe, mulSub(load4(this.re, m), load4(re, m), load4(this.im, m), load4(im, m)));
      sumIm = add(sumIm, mulAdd(load4(this.re, m), load4(im, m), load4(this.im, m), load4(re, m)));
    }
    this.sumRe = sumLanes(sumRe);
    this.sumIm = sumLanes(sumIm);
  }
}

/** The NHE's transition, linearised: the identity, but for what the shared states do to the amplitudes. */
export class Jacobian {
  readonly byFrequency: JacobianColumn = new JacobianColumn();
  readonly byInharmonicity: JacobianColumn = new JacobianColumn();
  /** A unit of the frequency state in radians a sample, and of the inharmonicity state in B. */
  frequencyUnit: f32 = 0;
  inharmonicityUnit: f32 = 0;
  /** The partials' power, less the noise in them. */
  signalPower: f32 = 0;
  private readonly windowWeights: Floats = floats(ROW);

  constructor(private readonly partials: Partials) {}

  /** `errorPower` is the power of the step's prediction error, and `noise` that of the noise in one amplitude. */
  linearise(errorPower: f32, noise: f32, stiff: bool): void {
    const partials = this.partials;
    let powers = splat(0);
    let frequencyPowers = splat(0);
    let inharmonicityPowers = splat(0);
    for (let m = 0; m < partials.count; m += LANES) {
      const power = mulAdd(load4(partials.re, m), load4(partials.re, m), load4(partials.im, m), load4(partials.im, m));
      // An amplitude that is mostly noise says nothing about the frequency.
      const noisy = div(splat(NOISE_MARGIN * noise), add(power, splat(NEGLIGIBLE)));
      const windowWeights = f32x4.pmax(splat(0), sub(splat(1), noisy));
      const trusted = mul(mul(windowWeights, windowWeights), power);
      const ofFrequency = load4(partials.multiple, m);
      const varianceOfB = load4(partials.ratioSlope, m);
      store4(this.windowWeights, m, windowWeights);
      powers = add(powers, mul(windowWeights, power));
      frequencyPowers = add(frequencyPowers, mul(mul(ofFrequency, ofFrequency), trusted));
      inharmonicityPowers = add(inharmonicityPowers, mul(mul(varianceOfB, varianceOfB), trusted));
    }
    this.signalPower = NEGLIGIBLE + sumLanes(powers);
    const frequencyPower = NEGLIGIBLE + sumLanes(frequencyPowers);
    const doubt: f32 = 1 + (ERROR_WEIGHT * errorPower + NEGLIGIBLE) / this.signalPower;
    // Without upper partials the inharmonicity cannot be seen. The frequency's term then holds it still.
    const inharmonicityScale: f32 = stiff ? 1 / sqrt((sumLanes(inharmonicityPowers) + frequencyPower) * doubt) : 0;
    this.frequencyUnit = 1 / sqrt(frequencyPower * doubt);
    this.inharmonicityUnit = inharmonicityScale / <f32>(TWO_PI * partials.frequency);
    this.byFrequency.set(partials, partials.multiple, this.windowWeights, this.frequencyUnit);
    this.byInharmonicity.set(partials, partials.ratioSlope, this.windowWeights, inharmonicityScale);
  }
}
