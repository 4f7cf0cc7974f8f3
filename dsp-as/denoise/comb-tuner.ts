import { CombTeeth, MAX_TEETH } from '../filters/comb-bank';
import { compositeKappa, crowdingScale, steadyKappa } from '../filters/comb-bandwidth';
import { clamp, flushDenormal, smoothing } from '../math/scalar';
import { Floats, LANES, clear, floats } from '../math/vector';
import { CombType, Mode, Settings } from '../settings';
import { BANDS, bandCentres } from './bands';

/** Above this a voice's harmonics wander too fast for a comb to follow. */
const VOICE_TOP_HZ: f64 = 5000;
const VOICE_TEETH: i32 = 28;
/** A voice's tooth is set as if its harmonic stood at least this far over the noise, so that a closed one can open. */
const LEAST_VOICE_SNR: f64 = 3;
const INSTRUMENT_TOP_HZ: f64 = 20000;
/** σ_a², and σ_ω² over the squared pitch, at the reference bandwidth. σ_a² and σ_ω² are in 1/s. */
const VOICE_AMPLITUDE_FLUCTUATION: f64 = 40;
const VOICE_PITCH_FLUCTUATION: f64 = 2 / (150.0 * 150);
const INSTRUMENT_AMPLITUDE_FLUCTUATION: f64 = 2.5;
const INSTRUMENT_PITCH_FLUCTUATION: f64 = 0.01 / (150.0 * 150);
/** An instrument's tooth assumes at least this SNR, in units of σ_n², so that it can find a weak partial. */
const SEEKING_SNR: f64 = 0.3;
const REFERENCE_BANDWIDTH_HZ: f64 = 20;
/** An adaptive tooth is at most this share of the pitch wide, so that there is always a gap between teeth. */
const WIDEST_TOOTH: f64 = 0.4;
/** The composite comb turns from constant-BW to constant-Q at this harmonic. */
const COMPOSITE_KNEE: f64 = 4;
/** The analysis window spreads one harmonic over about this much. */
const RESOLUTION_HZ: f32 = 75;
/** How soon a tooth takes its width. An adaptive one must keep up with a syllable; fixed ones all open at once. */
const ADAPTIVE_WIDTH_SECONDS: f64 = 0.004;
const FIXED_WIDTH_SECONDS: f64 = 0.02;
/** A tooth that is no longer wanted fades at this rate in 1/s, and is dropped when it is 80 dB down. */
const RELEASE_RATE: f32 = 200;
const RELEASE_SECONDS: f64 = 0.046;

/** Sets the comb's teeth from the pitch, the settings and, for the adaptive comb, each harmonic's SNR. */
export class CombTuner {
  readonly teeth: CombTeeth;
  /** Seconds left to each group of four teeth. */
  private readonly life: Floats = floats(MAX_TEETH / LANES);
  /** The κ that each tooth is moving to. */
  private readonly aims: Floats = floats(MAX_TEETH);
  private readonly centres: Floats = bandCentres();
  private readonly adaptiveRate: f32;
  private readonly fixedRate: f32;

  constructor(
    private readonly sampleRate: f64,
    private readonly hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    this.teeth = new CombTeeth(sampleRate);
    this.adaptiveRate = smoothing(ADAPTIVE_WIDTH_SECONDS, hopSeconds);
    this.fixedRate = smoothing(FIXED_WIDTH_SECONDS, hopSeconds);
  }

  /** Call once a hop, with the first partial or 0, and a string's stiffness B. `power` and `noise` are band densities. */
  follow(pitchHz: f64, stiffness: f64, power: Floats, noise: Floats): void {
    const teeth = this.teeth;
    const wanted = this.place(pitchHz, max(stiffness, 0));
    const isAdaptive = this.settings.comb == CombType.Adaptive;
    if (isAdaptive) this.adapt(wanted, pitchHz, power, noise);
    else if (wanted > 0) this.fix(wanted);
    const rate = isAdaptive ? this.adaptiveRate : this.fixedRate;
    for (let n = 0; n < wanted; n++) {
      teeth.kappa[n] = flushDenormal(teeth.kappa[n] + rate * (this.aims[n] - teeth.kappa[n]));
    }
    let count = 0;
    for (let group = 0; group < MAX_TEETH / LANES; group++) {
      const life = group * LANES < wanted ? <f32>RELEASE_SECONDS : max<f32>(this.life[group] - <f32>this.hopSeconds, 0);
      this.life[group] = life;
      if (life > 0) count = (group + 1) * LANES;
    }
    for (let n = wanted; n < MAX_TEETH; n++) {
      teeth.kappa[n] = flushDenormal(teeth.kappa[n] * (1 - this.adaptiveRate));
      teeth.damping[n] = RELEASE_RATE;
    }
    teeth.count = count;
    teeth.update();
  }

  reset(): void {
    clear(this.life);
    clear(this.teeth.kappa);
  }

  /** Puts a tooth on each partial, and returns how many there are. */
  private place(pitchHz: f64, stretch: f64): i32 {
    if (pitchHz <= 0) return 0;
    const voice = this.settings.mode == Mode.Speech;
    const topHz = min(voice ? VOICE_TOP_HZ : INSTRUMENT_TOP_HZ, 0.48 * this.sampleRate);
    const most = voice ? VOICE_TEETH : MAX_TEETH;
    const first = pitchHz / Math.sqrt(1 + stretch);
    for (let n = 1; n <= most; n++) {
      const hz = first * n * Math.sqrt(1 + stretch * n * n);
      if (hz > topHz) return n - 1;
      this.teeth.frequency[n - 1] = <f32>hz;
    }
    return most;
  }

  /** Widens the teeth with their number as the comb's type says, from a first one that is `bandwidth` wide. */
  private fix(count: i32): void {
    const type = this.settings.comb;
    const aims = this.aims;
    const level = type == CombType.ConstantQ ? 0 : type == CombType.Composite ? COMPOSITE_KNEE : 1;
    for (let n = 0; n < count; n++)
      aims[n] = <f32>compositeKappa(level, type == CombType.ConstantBandwidth ? 0 : 1, n + 1);
    const scale = crowdingScale(this.settings.bandwidthHz, this.teeth.frequency, aims, count);
    for (let n = 0; n < count; n++) aims[n] *= scale;
    clear(this.teeth.damping);
  }

  /** Gives each tooth the width that is best at its harmonic's SNR: its power over the noise density, in Hz. */
  private adapt(count: i32, pitchHz: f64, power: Floats, noise: Floats): void {
    const teeth = this.teeth;
    const centres = this.centres;
    const scale = this.settings.bandwidthHz / REFERENCE_BANDWIDTH_HZ;
    const voice = this.settings.mode == Mode.Speech;
    const ofAmplitude = voice ? VOICE_AMPLITUDE_FLUCTUATION : INSTRUMENT_AMPLITUDE_FLUCTUATION;
    const ofPitch = (voice ? VOICE_PITCH_FLUCTUATION : INSTRUMENT_PITCH_FLUCTUATION) * pitchHz * pitchHz;
    for (let n = 0, band = 0; n < count; n++) {
      while (band < BANDS - 1 && teeth.frequency[n] * 2 > centres[band] + centres[band + 1]) band++;
      const fluctuation = scale * scale * (ofAmplitude + <f64>((n + 1) * (n + 1)) * ofPitch);
      const width = min(<f32>pitchHz, max<f32>(0.5 * (centres[band + 1] - centres[max(band - 1, 0)]), RESOLUTION_HZ));
      const bandSnr = <f64>(width * max<f32>(power[band] / noise[band] - 1, 0));
      // A steady partial shows in its own tooth long before it shows in its band.
      const snr = voice
        ? bandSnr + LEAST_VOICE_SNR * pitchHz
        : max(bandSnr, teeth.power[n] / noise[band] + SEEKING_SNR * fluctuation);
      const optimal = steadyKappa(snr, fluctuation);
      // Narrowing a tooth scales κ and the damping alike, which keeps the optimal filter's peak gain.
      const narrowing = clamp<f64>((Math.PI * WIDEST_TOOTH * pitchHz) / (optimal + 0.5 * fluctuation), 0, 1);
      this.aims[n] = <f32>(narrowing * optimal);
      teeth.damping[n] = <f32>(narrowing * 0.5 * fluctuation);
    }
  }
}
