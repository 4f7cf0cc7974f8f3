import { CombTeeth, MAX_TEETH } from './comb-bank';
import { compositeKappa, crowdingScale } from './comb-bandwidth';
import { clampLanes, towards } from '../math/approximate';
import { smoothing } from '../math/scalar';
import { Floats, LANES, add, clear, div, floats, flushDenormals, load4, mul, mulAdd } from '../math/vector';
import { splat, store4, sub } from '../math/vector';
import { CombType } from '../settings';
import { BANDS, bandCentres } from './bands';

/** The comb's model of a kind of source. */
export class CombSource {
  topHz: f64;
  teeth: i32;
  /** σ_a², and σ_ω² over the squared pitch, at the reference bandwidth. σ_a² and σ_ω² are in 1/s. */
  amplitudeFluctuation: f32;
  pitchFluctuation: f32;
  /** Whether its partials last long enough for a tooth to measure its own SNR. */
  isSteady: bool;
}

/** Above 5 kHz a voice's harmonics wander too fast for a comb to follow. */
export const VOICE_SOURCE: CombSource = {
  topHz: 5000,
  teeth: 28,
  amplitudeFluctuation: 40,
  pitchFluctuation: 2 / (150.0 * 150),
  isSteady: false,
};
export const INSTRUMENT_SOURCE: CombSource = {
  topHz: 20000,
  teeth: MAX_TEETH,
  amplitudeFluctuation: 2.5,
  pitchFluctuation: 0.01 / (150.0 * 150),
  isSteady: true,
};

/** The SNR floor of a voice's tooth, so that a closed one can open. */
const MIN_VOICE_SNR: f32 = 3;
/** The SNR floor of an instrument's tooth, in units of σ_n², so that it can acquire a weak partial. */
const MIN_INSTRUMENT_SNR: f32 = 0.3;
const REFERENCE_BANDWIDTH_HZ: f32 = 20;
/** An adaptive tooth's maximum width over the pitch, so that there is always a gap between teeth. */
const WIDEST_TOOTH: f32 = 0.4;
/** The composite comb turns from constant-BW to constant-Q at this harmonic. */
const COMPOSITE_KNEE: f64 = 4;
/** The analysis window spreads one harmonic over about this much. */
const RESOLUTION_HZ: f32 = 75;
/** The smoothing of a tooth's width. An adaptive one must keep up with a syllable; fixed ones all open together. */
const ADAPTIVE_WIDTH_SECONDS: f64 = 0.004;
const FIXED_WIDTH_SECONDS: f64 = 0.02;
/** A tooth that is no longer wanted fades at this rate in 1/s, and is dropped when it is 80 dB down. */
const RELEASE_RATE: f32 = 200;
const RELEASE_SECONDS: f64 = 0.046;
/** Far above the SNR of the widest tooth, and far from overflow. */
const MAX_SNR: f32 = 1e15;

/** The harmonic numbers of teeth n to n + 3. */
function numbersFrom(n: i32): v128 {
  return add(splat(<f32>n), f32x4(1, 2, 3, 4));
}

/** Sets the comb's teeth from the pitch, the comb's type and bandwidth and, for the adaptive comb, each harmonic's SNR. */
export class CombTuner {
  type: CombType = CombType.Adaptive;
  bandwidthHz: f32 = REFERENCE_BANDWIDTH_HZ;
  source: CombSource = VOICE_SOURCE;
  readonly teeth: CombTeeth;
  /** Seconds left to each group of four teeth. */
  private readonly releaseSeconds: Floats = floats(MAX_TEETH / LANES);
  /** The κ that each tooth is moving to. */
  private readonly targets: Floats = floats(MAX_TEETH);
  private readonly centres: Floats = bandCentres();
  /** How much of each band a harmonic can fill, in Hz. */
  private readonly bandWidths: Floats = floats(BANDS);
  /** For each tooth: that width, and its band's densities. */
  private readonly widths: Floats = floats(MAX_TEETH);
  private readonly powers: Floats = floats(MAX_TEETH);
  private readonly noises: Floats = floats(MAX_TEETH).fill(1);
  private readonly adaptiveRate: f32;
  private readonly fixedRate: f32;

  constructor(
    private readonly sampleRate: f64,
    private readonly hopSeconds: f64,
  ) {
    this.teeth = new CombTeeth(sampleRate);
    this.adaptiveRate = smoothing(ADAPTIVE_WIDTH_SECONDS, hopSeconds);
    this.fixedRate = smoothing(FIXED_WIDTH_SECONDS, hopSeconds);
    for (let band = 0; band < BANDS; band++) {
      this.bandWidths[band] = max<f32>(0.5 * (this.centres[band + 1] - this.centres[max(band - 1, 0)]), RESOLUTION_HZ);
    }
  }

  /** Call once a hop, with the first partial or 0, and the inharmonicity B. `power` and `noise` are band densities. */
  update(pitchHz: f32, inharmonicity: f32, power: Floats, noise: Floats): void {
    const teeth = this.teeth;
    const wanted = this.setFrequencies(pitchHz, max<f32>(inharmonicity, 0));
    const isAdaptive = this.type == CombType.Adaptive;
    if (isAdaptive) this.setAdaptiveWidths(wanted, pitchHz, power, noise);
    else if (wanted > 0) this.setFixedWidths(wanted);
    const rate = splat(isAdaptive ? this.adaptiveRate : this.fixedRate);
    for (let n = 0; n < MAX_TEETH; n += LANES) {
      const isWanted = f32x4.le(numbersFrom(n), splat(<f32>wanted));
      const target = v128.and(load4(this.targets, n), isWanted);
      const kappa = towards(load4(teeth.kappa, n), target, v128.bitselect(rate, splat(this.adaptiveRate), isWanted));
      store4(teeth.kappa, n, flushDenormals(kappa));
      store4(teeth.damping, n, v128.bitselect(load4(teeth.damping, n), splat(RELEASE_RATE), isWanted));
    }
    let count = 0;
    for (let group = 0; group < MAX_TEETH / LANES; group++) {
      const releaseSeconds =
        group * LANES < wanted ? <f32>RELEASE_SECONDS : max<f32>(this.releaseSeconds[group] - <f32>this.hopSeconds, 0);
      this.releaseSeconds[group] = releaseSeconds;
      if (releaseSeconds > 0) count = (group + 1) * LANES;
    }
    teeth.count = count;
    teeth.update();
  }

  /** Closes the teeth at once. If they narrowed gradually, the first hop would make them ring. */
  reset(): void {
    clear(this.releaseSeconds);
    clear(this.teeth.kappa);
    this.teeth.count = 0;
    this.teeth.update();
  }

  /** Puts a tooth on each partial, and returns how many there are. */
  private setFrequencies(pitchHz: f32, inharmonicity: f32): i32 {
    if (pitchHz <= 0) return 0;
    const source = this.source;
    const topHz = min(source.topHz, 0.48 * this.sampleRate);
    const maxTeeth = source.teeth;
    const first = splat(pitchHz / sqrt<f32>(1 + inharmonicity));
    let count = 0;
    for (let n = 0; n < maxTeeth && count == n; n += LANES) {
      const numbers = numbersFrom(n);
      const hz = mul(mul(first, numbers), f32x4.sqrt(add(splat(1), mul(splat(inharmonicity), mul(numbers, numbers)))));
      const fits = f32x4.le(hz, splat(<f32>topHz));
      store4(this.teeth.frequency, n, v128.bitselect(hz, load4(this.teeth.frequency, n), fits));
      count += popcnt(i32x4.bitmask(fits));
    }
    return count;
  }

  /** Widens the teeth with their number as the comb's type says, from a first one that is `bandwidth` wide. */
  private setFixedWidths(count: i32): void {
    const type = this.type;
    const targets = this.targets;
    const level = type == CombType.ConstantQ ? 0 : type == CombType.Composite ? COMPOSITE_KNEE : 1;
    for (let n = 0; n < count; n++)
      targets[n] = <f32>compositeKappa(level, type == CombType.ConstantBandwidth ? 0 : 1, n + 1);
    const scale = crowdingScale(this.bandwidthHz, this.teeth.frequency, targets, count);
    for (let n = 0; n < count; n++) targets[n] *= scale;
    clear(this.teeth.damping);
  }

  /** Gives each tooth the width that is best at its harmonic's SNR: its power over the noise density, in Hz. */
  private setAdaptiveWidths(count: i32, pitchHz: f32, power: Floats, noise: Floats): void {
    const teeth = this.teeth;
    const scale = this.bandwidthHz / REFERENCE_BANDWIDTH_HZ;
    const source = this.source;
    const amplitudeTerm = scale * scale * source.amplitudeFluctuation;
    const pitchTerm = scale * scale * source.pitchFluctuation * pitchHz * pitchHz;
    this.lookUpBands(count, power, noise);
    for (let n = 0; n < count; n += LANES) {
      const numbers = numbersFrom(n);
      const fluctuation = add(splat(amplitudeTerm), mul(mul(numbers, numbers), splat(pitchTerm)));
      const density = load4(this.noises, n);
      const excess = clampLanes(sub(div(load4(this.powers, n), density), splat(1)), 0, MAX_SNR);
      const bandSnr = mul(f32x4.pmin(load4(this.widths, n), splat(pitchHz)), excess);
      // A steady partial shows in its own tooth long before it shows in its band.
      const toothSnr = f32x4.pmin(div(load4(teeth.power, n), density), splat(MAX_SNR));
      const snr = source.isSteady
        ? f32x4.pmax(bandSnr, add(toothSnr, mul(splat(MIN_INSTRUMENT_SNR), fluctuation)))
        : add(bandSnr, splat(MIN_VOICE_SNR * pitchHz));
      // Equation 8 gives the pole's distance κ + d, and the damping d is half of the fluctuation.
      const damping = mul(splat(0.5), fluctuation);
      const distance = f32x4.sqrt(mulAdd(snr, fluctuation, damping, damping));
      // Narrowing a tooth scales κ and the damping alike, which keeps the optimal filter's peak gain.
      const narrowing = f32x4.pmin(div(splat(Mathf.PI * WIDEST_TOOTH * pitchHz), distance), splat(1));
      store4(this.targets, n, mul(narrowing, sub(distance, damping)));
      store4(teeth.damping, n, mul(narrowing, damping));
    }
  }

  /** Gives each tooth the values of the nearest band. */
  private lookUpBands(count: i32, power: Floats, noise: Floats): void {
    const centres = this.centres;
    for (let n = 0, band = 0; n < count; n++) {
      while (band < BANDS - 1 && this.teeth.frequency[n] * 2 > centres[band] + centres[band + 1]) band++;
      this.widths[n] = this.bandWidths[band];
      this.powers[n] = power[band];
      this.noises[n] = noise[band];
    }
  }
}
