import { Floats, LANES, add, floats, load4, maxLanes, splat, store4 } from '../math/vector';
import { partialRatio, ratioDerivative } from './stiff-string';
import { Candidate, Candidates, PARTIALS, INHARMONICITIES } from './candidates';
import { BELOW, SalienceMap, LONGEST } from './salience';
import { hzAt } from './grid';

/** The shortest window is used that holds this many periods, and this share of the weight that any window gives the note. */
const MIN_PERIODS: f64 = 2.5;
const MIN_SHARE: f32 = 0.65;
/** How far a candidate may be off: its pitch as a share, and its B as a share of the step to the next that is tried. */
const PITCH_ERROR: f64 = 0.012;
const INHARMONICITY_ERROR: f64 = 0.5;
/** How far a peak with a weight of 1 lies from its partial, in reciprocal window lengths. */
const PEAK_ERROR: f64 = 0.08;
const GATE_DEVIATIONS: f64 = 3;

/** A candidate's pitch and stiffness, fitted to its peaks closely enough for the NHE to start from. */
export class CoarsePitch {
  hz: f64 = 0;
  inharmonicity: f64 = 0;
  /** The length of the window that it was read from, in seconds. */
  seconds: f64 = 0;
  private candidateHz: f64 = 0;
  private readonly sums: Floats = floats(LANES);

  constructor(
    private readonly map: SalienceMap,
    private readonly candidates: Candidates,
  ) {}

  /** Goes up the partials. Each peak refines the pitch and B by a Kalman update, before the next is sought. */
  fit(candidate: Candidate, stiff: bool): void {
    const lane = this.chooseWindow(candidate);
    const spectrum = this.map.spectra[lane];
    const next = min(candidate.stiffness + 1, INHARMONICITIES.length - 1);
    const inharmonicityError = stiff ? INHARMONICITY_ERROR * (INHARMONICITIES[next] - INHARMONICITIES[next - 1]) : 0;
    let hz = (this.candidateHz = hzAt(candidate.cell));
    let inharmonicity = <f64>INHARMONICITIES[candidate.stiffness];
    let varianceOfPitch = PITCH_ERROR * PITCH_ERROR;
    let covariance = 0.0;
    let varianceOfB = inharmonicityError * inharmonicityError;
    for (let k = 1; k <= PARTIALS; k++) {
      const weight = <f64>this.map.weights[this.placeOf(candidate, k) + lane];
      if (weight == 0) continue;
      const expected = hz * partialRatio(k, inharmonicity);
      const residual = spectrum.peakNear(expected) / expected - 1;
      const sensitivity = ratioDerivative(k, inharmonicity, 1);
      const byPitch = varianceOfPitch + sensitivity * covariance;
      const byInharmonicity = covariance + sensitivity * varianceOfB;
      const error = PEAK_ERROR / (spectrum.seconds * expected * Math.sqrt(weight));
      const variance = byPitch + sensitivity * byInharmonicity + error * error;
      if (!(residual * residual < GATE_DEVIATIONS * GATE_DEVIATIONS * variance)) continue;
      hz *= 1 + (byPitch * residual) / variance;
      inharmonicity = max(0, inharmonicity + (byInharmonicity * residual) / variance);
      varianceOfPitch -= (byPitch * byPitch) / variance;
      covariance -= (byPitch * byInharmonicity) / variance;
      varianceOfB -= (byInharmonicity * byInharmonicity) / variance;
    }
    this.hz = hz;
    this.inharmonicity = inharmonicity;
    this.seconds = spectrum.seconds;
  }

  /** The relative distance of a pitch from this note. In noise the fit may be further off than the candidate was. */
  relativeError(hz: f64): f64 {
    return min(abs(this.hz / hz - 1), abs(this.candidateHz / hz - 1));
  }

  private placeOf(candidate: Candidate, k: i32): i32 {
    return LANES * (BELOW + candidate.cell + this.candidates.offsets[candidate.stiffness * PARTIALS + k - 1]);
  }

  private chooseWindow(candidate: Candidate): i32 {
    let sums = splat(0);
    for (let k = 1; k <= PARTIALS; k++) sums = add(sums, load4(this.map.weights, this.placeOf(candidate, k)));
    store4(this.sums, 0, sums);
    const least = MIN_SHARE * maxLanes(sums);
    const leastSeconds = MIN_PERIODS / hzAt(candidate.cell);
    let lane = 0;
    while (lane < LONGEST && (this.sums[lane] < least || this.map.spectra[lane].seconds < leastSeconds)) lane++;
    return lane;
  }
}
