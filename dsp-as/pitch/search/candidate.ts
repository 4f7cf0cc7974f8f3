import { NEGLIGIBLE } from '../../math/scalar';
import { LANES, add, load4, mul, mulSub, splat, sub, sumLanes } from '../../math/vector';
import { Profile } from '../profile';
import { typicalStretch } from '../stiff-string';
import { Peaks } from './peaks';

/** How far a peak lies from its partial, in reciprocal window lengths: always, and at an SNR of 1. */
const PLACING_ERROR: f32 = 0.12;
const NOISE_ERROR: f32 = 0.6;
/** A peak matches within three deviations, but never beyond a third of the way to the next partial. */
const GATE_DEVIATIONS: f32 = 3;
const WIDEST_GATE: f32 = 0.33;
/** Each partial that a pitch implies costs this share of the peaks above it, so one 20 dB weaker just pays its way. */
const SLOT_COST: f32 = 0.1;
/** A wide gate matches strays too, so each peak costs this share of its weight for a gate as wide as the pitch. */
const LUCK_COST: f32 = 0.3;
/** Peaks above this partial are not judged, and count against a pitch by only this share. */
const HIGHEST_PARTIAL: f32 = 28;
const UNJUDGED_SHARE: f32 = 0.3;
/** The SNR that noise alone gives a peak, and how much more makes it certain. */
const CHANCE_SNR: f32 = 4.5;
const CERTAIN_SNR: f32 = 20;
/** A peak of this weight, 22 dB under the strongest, counts as a whole match. */
const WHOLE_MATCH: f32 = 0.083;
/** A match tells something from this weight up, 28 dB under the strongest. */
const TELLING_WEIGHT: f32 = 0.04;
/** A peak under this share of those above it is as likely a stray as a partial, and pulls the fit less. */
const FULL_PULL: f32 = 0.33;
/** The rough score's gate, as a share of the pitch, and the partials that it looks at. */
const ROUGH_GATE: f32 = 0.25;
const ROUGH_PARTIALS: f32 = 14;

function greatestDivisor(a: i32, b: i32): i32 {
  return b == 0 ? a : greatestDivisor(b, a % b);
}

/** A quick stand-in for a candidate's score, which takes the guess as exact and the partials as harmonic. */
export function roughScore(peaks: Peaks, guess: f32): f32 {
  const period = splat(1 / guess);
  const slotCost = splat(SLOT_COST / guess);
  let sum = splat(0);
  for (let i = 0; i < peaks.count && peaks.hz[i] < ROUGH_PARTIALS * guess; i += LANES) {
    const position = mul(load4(peaks.hz, i), period);
    const miss = mul(sub(position, f32x4.pmax(splat(1), f32x4.nearest(position))), splat(1 / ROUGH_GATE));
    const closeness = f32x4.pmax(splat(0), sub(splat(1), mul(miss, miss)));
    const gain = mulSub(load4(peaks.weight, i), closeness, load4(peaks.area, i), slotCost);
    sum = add(sum, v128.and(gain, f32x4.lt(position, splat(ROUGH_PARTIALS))));
  }
  return sumLanes(sum);
}

/** One pitch, fitted to a set of peaks and scored. */
export class Candidate {
  hz: f32 = 0;
  stretch: f32 = 0;
  /** The weight that it explains, and that less what its partials cost. */
  explained: f32 = 0;
  score: f32 = 0;
  /** The shares of the peaks' power, and of their amplitude, that it explains. */
  share: f32 = 0;
  breadth: f32 = 0;
  /** The breadth that peaks at random would give it. */
  chance: f32 = 0;
  /** The summed SNR of its peaks, beyond chance. */
  evidence: f32 = 0;
  /** How many of its partials have a peak; and the same, with weak and chance matches counted in part. */
  slots: f32 = 0;
  matches: f32 = 0;
  /** The greatest common divisor of the numbers of its telling partials: 1 unless it is a subharmonic. */
  spacing: i32 = 0;
  /** How many of its peaks are surely not noise, with doubtful ones counted in part. */
  certainty: f32 = 0;

  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Candidate>());
  }

  copy(other: Candidate): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Candidate>());
  }

  /**
   * Walks up the peaks from a guess that is good to `guessError` Hz. Each peak that fits refines the pitch
   * f and the stretch s of f_k = k·f + (k³ − k)·s, by a Kalman step, before the next one is judged.
   */
  fit(peaks: Peaks, guess: f32, guessError: f32, profile: Profile): void {
    const placing = PLACING_ERROR * peaks.resolutionHz;
    const scatter = NOISE_ERROR * peaks.resolutionHz;
    const stretchError: f32 = profile.stiff ? 0.5 * guess * <f32>typicalStretch(guess) : 0;
    let f = guess;
    let s: f32 = 0;
    let ff = guessError * guessError;
    let fs: f32 = 0;
    let ss = stretchError * stretchError;
    let lastSlot: f32 = 0;
    let lastGain: f32 = 0;
    let lastPower: f32 = 0;
    let paidSlots: f32 = 0;
    let cost: f32 = 0;
    let luck: f32 = 0;
    let power: f32 = 0;
    let totalWeight = NEGLIGIBLE;
    let totalPower = NEGLIGIBLE;
    this.clear();
    for (let i = 0; i < peaks.count; i++) {
      const hz = peaks.hz[i];
      const weight = peaks.weight[i];
      let k = max<f32>(1, nearest(hz / f));
      if (s > 0) k = max<f32>(1, nearest(hz / (f + (k * k - 1) * s)));
      const counted = k > HIGHEST_PARTIAL ? UNJUDGED_SHARE * weight : weight;
      totalWeight += counted;
      totalPower += counted * weight;
      if (k > HIGHEST_PARTIAL) continue;

      const lever = k * k * k - k;
      const miss = hz - (k * f + lever * s);
      const byF = k * ff + lever * fs;
      const byS = k * fs + lever * ss;
      const wander = profile.jitter * hz;
      const noise = placing * placing + (scatter * scatter) / peaks.snr[i] + wander * wander;
      const variance = k * byF + lever * byS + noise;
      const gate = min(GATE_DEVIATIONS * sqrt(variance), WIDEST_GATE * f);
      cost += SLOT_COST * max<f32>(0, k - paidSlots) * peaks.hull[i];
      luck += (weight * gate) / f;
      paidSlots = max(paidSlots, k);
      if (!(abs(miss) < gate)) continue;

      const closeness: f32 = 1 - (miss * miss) / (gate * gate);
      const gain = weight * closeness;
      if (k != lastSlot) {
        lastGain = lastPower = 0;
        this.slots++;
        this.matches += min<f32>(1, gain / WHOLE_MATCH) * (1 - gate / f);
      } else if (gain <= lastGain) {
        continue;
      }
      this.explained += gain - lastGain;
      this.score = max(this.score, this.explained - cost - LUCK_COST * luck);
      const evidence = max<f32>(0, peaks.snr[i] * closeness - CHANCE_SNR);
      this.evidence += evidence;
      this.certainty += min<f32>(1, evidence / CERTAIN_SNR);
      power += gain * weight - lastPower;
      if (gain > TELLING_WEIGHT && this.spacing != 1) this.spacing = greatestDivisor(<i32>k, this.spacing);
      lastSlot = k;
      lastGain = gain;
      lastPower = gain * weight;

      const precision = (closeness * min<f32>(1, weight / (FULL_PULL * peaks.hull[i] + NEGLIGIBLE))) / variance;
      f += byF * precision * miss;
      s = max<f32>(0, s + byS * precision * miss);
      ff -= byF * byF * precision;
      fs -= byF * byS * precision;
      ss -= byS * byS * precision;
    }
    this.hz = f;
    this.stretch = (2 * s) / f;
    this.share = power / totalPower;
    this.breadth = this.explained / totalWeight;
    // The mean of `closeness` over a gate is 2/3, and a gate reaches both ways.
    this.chance = (4 * luck) / (3 * totalWeight);
  }
}
