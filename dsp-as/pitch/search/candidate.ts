import { typicalStretch } from '../stiff-string';
import { Peaks } from './peaks';

/** How far a peak lies from its partial: a share of the resolution, and a share of its frequency. */
const PLACING_ERROR: f32 = 0.12;
const NOISE_ERROR: f32 = 0.6;
/** Each partial that a pitch implies costs this share of the peaks above it, so one 30 dB weaker just pays its way. */
const SLOT_COST: f32 = 0.1;
const LUCK: f32 = 0.3;
const HIGHEST_PARTIAL: f32 = 40;
/** Summed SNR that noise can give each matched peak. */
const CHANCE_SNR: f32 = 4.5;

/** One pitch, fitted to a set of peaks and scored. */
export class Candidate {
  hz: f32 = 0;
  stretch: f32 = 0;
  /** The weight that it explains, and that less the cost of its partials. */
  explained: f32 = 0;
  score: f32 = 0;
  /** The share of all the peaks' weight that it explains, beyond chance. */
  share: f32 = 0;
  breadth: f32 = 0;
  /** The summed SNR of its peaks, beyond chance. */
  evidence: f32 = 0;
  /** How many peaks it explains, counting weak ones as part of one. */
  matches: f32 = 0;
  slots: f32 = 0;

  clear(): void {
    this.hz = this.explained = this.score = this.share = this.breadth = this.evidence = this.matches = this.slots = 0;
  }

  copy(other: Candidate): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Candidate>());
  }

  /**
   * Walks up the peaks from a guess that is good to `guessError` Hz. Each peak that fits refines the pitch
   * f and the stretch s of f_k = k·f + (k³ − k)·s, by a Kalman step, before the next one is judged.
   */
  fit(peaks: Peaks, guess: f32, guessError: f32, stiff: bool, jitter: f32): void {
    const placing = PLACING_ERROR * peaks.resolutionHz;
    const stretchError: f32 = stiff ? 0.5 * guess * <f32>typicalStretch(guess) : 0;
    let f = guess;
    let s: f32 = 0;
    let ff = guessError * guessError;
    let fs: f32 = 0;
    let ss = stretchError * stretchError;
    let lastSlot: f32 = 0;
    let lastGain: f32 = 0;
    let paidSlots: f32 = 0;
    let cost: f32 = 0;
    let power: f32 = 0;
    let lastPower: f32 = 0;
    let luck: f32 = 0;
    this.clear();
    for (let i = 0; i < peaks.count; i++) {
      const hz = peaks.hz[i];
      let k = max<f32>(1, nearest(hz / f));
      if (s > 0) k = max<f32>(1, nearest(hz / (f + (k * k - 1) * s)));
      if (k > HIGHEST_PARTIAL) break;
      if (k > paidSlots) cost += SLOT_COST * (k - paidSlots) * peaks.hull[i];
      paidSlots = max(paidSlots, k);

      const lever = k * k * k - k;
      const miss = hz - (k * f + lever * s);
      const byF = k * ff + lever * fs;
      const byS = k * fs + lever * ss;
      const scatter = NOISE_ERROR * peaks.resolutionHz;
      const noise = placing * placing + (scatter * scatter) / peaks.snr[i] + jitter * jitter * hz * hz;
      const variance = k * byF + lever * byS + noise;
      // The gate is three deviations wide, but never more than a third of the way to the next partial.
      const gateSquare: f32 = min<f32>(9 * variance, 0.11 * f * f);
      const closeness: f32 = 1 - (miss * miss) / gateSquare;
      const chance = Mathf.sqrt(gateSquare) / f;
      luck += LUCK * chance * peaks.weight[i];
      if (closeness <= 0) continue;

      const gain = peaks.weight[i] * closeness;
      const repeated = k == lastSlot;
      if (repeated && gain <= lastGain) continue;
      this.explained += gain - (repeated ? lastGain : 0);
      this.score = max(this.score, this.explained - cost - luck);
      power += gain * peaks.weight[i] - (repeated ? lastPower : 0);
      lastPower = gain * peaks.weight[i];
      this.evidence += max<f32>(0, peaks.snr[i] * closeness - CHANCE_SNR);
      if (!repeated) this.matches += min<f32>(1, 12 * gain) * (1 - chance);
      if (!repeated) this.slots++;
      lastSlot = k;
      lastGain = gain;

      // Weak and distant peaks are as likely strays as partials, so they pull less.
      const precision = (closeness * min<f32>(1, (3 * peaks.weight[i]) / (peaks.hull[i] + 1e-9))) / variance;
      f += byF * precision * miss;
      s = max<f32>(0, s + byS * precision * miss);
      ff -= byF * byF * precision;
      fs -= byF * byS * precision;
      ss -= byS * byS * precision;
    }
    this.hz = f;
    this.stretch = (2 * s) / f;
    this.share = power / (peaks.totalPower + 1e-9);
    this.breadth = this.explained / (peaks.totalWeight + 1e-9);
  }
}
