import { CombTeeth, MAX_TEETH } from '../filters/comb-bank';
import { compositeKappa, steadyKappa } from '../filters/comb-bandwidth';
import { clamp, flushDenormal, smoothing } from '../math/scalar';
import { Floats, LANES, clear, floats } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { CombType, Mode, Settings } from '../settings';
import { BANDS, Bands } from './bands';

/** Above this a voice's harmonics wander too fast for a comb to follow. */
const VOICE_TOP_HZ: f64 = 5000;
const VOICE_TEETH: i32 = 28;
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
const LEAST_NOISE_SHARE: f32 = 0.02;
/** How soon a tooth takes its width. An adaptive one must keep up with a syllable; fixed ones all open at once. */
const ADAPTIVE_WIDTH_SECONDS: f64 = 0.004;
const FIXED_WIDTH_SECONDS: f64 = 0.02;
/** A tooth that is no longer wanted fades at this rate in 1/s, and is dropped when it is 80 dB down. */
const RELEASE_RATE: f32 = 200;
const RELEASE_SECONDS: f64 = 0.046;

/** Sets the comb's teeth from the pitch, the settings and, for the adaptive comb, each harmonic's SNR. */
export class CombTuner {
  readonly teeth: CombTeeth;
  /** About how much of a flat noise the comb lets through, up to its highest tooth. */
  noiseShare: f32 = 1;
  /** Seconds left to each group of four teeth. */
  private readonly life: Floats = floats(MAX_TEETH / LANES);
  private readonly adaptiveRate: f32;
  private readonly fixedRate: f32;

  constructor(
    private readonly sampleRate: f64,
    private readonly hopSeconds: f64,
    private readonly bands: Bands,
    private readonly settings: Settings,
  ) {
    this.teeth = new CombTeeth(sampleRate);
    this.adaptiveRate = smoothing(ADAPTIVE_WIDTH_SECONDS, hopSeconds);
    this.fixedRate = smoothing(FIXED_WIDTH_SECONDS, hopSeconds);
  }

  /** Call once a hop. `power` and `noise` are the bands' densities. */
  follow(pitch: Pitch, power: Floats, noise: Floats): void {
    const teeth = this.teeth;
    const wanted = this.place(pitch);
    let passedHz: f32 = 0;
    for (let n = 0, band = 0; n < wanted; n++) {
      while (band < BANDS - 1 && teeth.frequency[n] * 2 > this.bands.centres[band] + this.bands.centres[band + 1])
        band++;
      const width = min(<f32>pitch.instantFrequency, max(this.bands.widths[band], RESOLUTION_HZ));
      this.shape(
        n,
        pitch.instantFrequency,
        width * max<f32>(power[band] / noise[band] - 1, 0),
        teeth.power[n] / noise[band],
      );
      passedHz += teeth.kappa[n] / 2;
    }
    if (wanted > 0) this.noiseShare = clamp<f32>(passedHz / teeth.frequency[wanted - 1], LEAST_NOISE_SHARE, 1);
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
  private place(pitch: Pitch): i32 {
    if (pitch.instantFrequency <= 0) return 0;
    const voice = this.settings.mode == Mode.Speech;
    const topHz = min(voice ? VOICE_TOP_HZ : INSTRUMENT_TOP_HZ, 0.48 * this.sampleRate);
    const most = voice ? VOICE_TEETH : MAX_TEETH;
    const stretch = max(pitch.inharmonicity, 0);
    const first = pitch.instantFrequency / Math.sqrt(1 + stretch);
    for (let n = 1; n <= most; n++) {
      const hz = first * n * Math.sqrt(1 + stretch * n * n);
      if (hz > topHz) return n - 1;
      this.teeth.frequency[n - 1] = <f32>hz;
    }
    return most;
  }

  /** Sets one tooth's width. The SNRs are two measures of the harmonic's power over the noise density, in Hz. */
  private shape(index: i32, pitchHz: f64, bandSnr: f64, toothSnr: f64): void {
    const type = this.settings.comb;
    const first = Math.PI * this.settings.bandwidthHz;
    const n = <f64>(index + 1);
    let kappa = type == CombType.ConstantQ ? n * first : first;
    let damping = 0.0;
    if (type == CombType.Composite) {
      const pitchKappa = first / Math.sqrt(1 + COMPOSITE_KNEE * COMPOSITE_KNEE);
      kappa = compositeKappa(COMPOSITE_KNEE * pitchKappa, pitchKappa, n);
    } else if (type == CombType.Adaptive) {
      const scale = this.settings.bandwidthHz / REFERENCE_BANDWIDTH_HZ;
      const voice = this.settings.mode == Mode.Speech;
      const ofAmplitude = voice ? VOICE_AMPLITUDE_FLUCTUATION : INSTRUMENT_AMPLITUDE_FLUCTUATION;
      const ofPitch = (voice ? VOICE_PITCH_FLUCTUATION : INSTRUMENT_PITCH_FLUCTUATION) * pitchHz * pitchHz;
      const fluctuation = scale * scale * (ofAmplitude + n * n * ofPitch);
      // A steady partial shows in its own tooth long before it shows in its band.
      const optimal = steadyKappa(voice ? bandSnr : max(bandSnr, toothSnr + SEEKING_SNR * fluctuation), fluctuation);
      // Narrowing a tooth scales κ and the damping alike, which keeps the optimal filter's peak gain.
      const narrowing = clamp<f64>((Math.PI * WIDEST_TOOTH * pitchHz) / (optimal + 0.5 * fluctuation), 0, 1);
      kappa = narrowing * optimal;
      damping = narrowing * 0.5 * fluctuation;
    }
    const teeth = this.teeth;
    const rate = type == CombType.Adaptive ? this.adaptiveRate : this.fixedRate;
    teeth.kappa[index] = flushDenormal(teeth.kappa[index] + rate * (<f32>kappa - teeth.kappa[index]));
    teeth.damping[index] = <f32>damping;
  }
}
