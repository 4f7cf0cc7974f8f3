import { clamp, smoothing } from '../math/scalar';
import { Floats, dot, floats } from '../math/vector';
import { Mode, Settings } from '../settings';
import { BANDS, Bands, SILENT_DENSITY } from './bands';
import { FRAME_HOPS } from './framing';
import { Evidence, GainRule, Gains, raise } from './gain-rule';
import { HeldNote } from './held-note';
import { NoiseTracker } from './noise-tracker';
import { Stage } from './stages';
import { ValleyFinder } from './valley-finder';
import { VoiceNetwork } from './voice/network';
import { WienerRule } from './wiener-rule';

/** Signal is as likely as not when this share of the sound's power is kept. */
const EVEN_ODDS_SHARE: f32 = 0.2;
/** At the start the sound passes, until a voice's pitch could have been found. */
const DOUBT_SECONDS: f32 = 0.09;
const DOUBT_FADE_SECONDS: f32 = 0.03;
const PROBABILITY_SECONDS: f64 = 0.03;

/** Keeps the noise estimate, and turns each frame's evidence into gains by the rule that suits the mode. */
export class Judge {
  readonly evidence: Evidence = new Evidence();
  readonly gains: Gains = new Gains();
  readonly tracker: NoiseTracker;
  readonly valleys: ValleyFinder;
  /** How likely it is that the frame holds wanted sound. */
  probability: f32 = 0;

  private readonly heldNote: HeldNote;
  private readonly wiener: GainRule;
  private readonly voice: GainRule;
  private readonly noCeiling: Floats = floats(BANDS).fill(f32.MAX_VALUE);
  private readonly ones: Floats = floats(BANDS).fill(1);
  private readonly wienerGains: Gains = new Gains();
  private readonly probabilityRate: f32;

  constructor(
    sampleRate: f64,
    hop: i32,
    maxChannels: i32,
    private readonly bands: Bands,
    private readonly settings: Settings,
  ) {
    const frameSeconds = (FRAME_HOPS * hop) / sampleRate;
    this.tracker = new NoiseTracker(frameSeconds);
    this.valleys = new ValleyFinder(sampleRate, hop, maxChannels, bands.centres);
    this.heldNote = new HeldNote(<f32>frameSeconds, bands.widths);
    this.wiener = new WienerRule(frameSeconds, bands.centres);
    this.voice = new VoiceNetwork(<f32>frameSeconds, bands.widths);
    this.probabilityRate = smoothing(PROBABILITY_SECONDS, frameSeconds);
  }

  /** Call once a frame, when the evidence is in. */
  decide(): void {
    const settings = this.settings;
    const evidence = this.evidence;
    const gains = this.gains;
    const speech = settings.mode == Mode.Speech;
    const guarded = !(settings.skippedStages & Stage.NoteGuard);
    this.tracker.listen(evidence.input);
    this.heldNote.update(evidence, this.tracker.recent, this.valleys.ceiling);
    const ceiling = speech ? this.heldNote.ceiling : this.valleys.ceiling;
    if (!settings.freeze) this.tracker.learn(evidence.input, guarded ? ceiling : this.noCeiling, evidence.noise);
    // The network adapts to whatever it hears, so a frozen estimate is honoured by the Wiener rule alone.
    if (speech && !settings.freeze && !(settings.skippedStages & Stage.Network)) {
      this.voice.estimate(evidence, gains);
      this.wiener.estimate(evidence, this.wienerGains);
      raise(gains.comb, this.wienerGains.comb, guarded ? this.heldNote.certainty : 0);
      raise(gains.rest, this.wienerGains.rest, guarded ? this.heldNote.certainty : 0);
    } else {
      this.wiener.estimate(evidence, gains);
    }
    this.weighOdds();
    const doubt = min<f32>((DOUBT_SECONDS - this.heldNote.seconds) / DOUBT_FADE_SECONDS, 1);
    raise(gains.comb, this.ones, doubt);
    raise(gains.rest, this.ones, doubt);
  }

  /** The noise's mean square. */
  noisePower(): f32 {
    return dot(this.evidence.noise, this.bands.widths, BANDS);
  }

  reset(): void {
    this.tracker.reset();
    this.valleys.reset();
    this.heldNote.reset();
    this.wiener.reset();
    this.voice.reset();
  }

  private weighOdds(): void {
    const evidence = this.evidence;
    let kept: f32 = 0;
    let all: f32 = 0;
    for (let band = 0; band < BANDS; band++) {
      const comb = evidence.comb[band] - SILENT_DENSITY;
      const rest = evidence.rest[band] - SILENT_DENSITY;
      kept += this.bands.widths[band] * (this.gains.comb[band] * comb + this.gains.rest[band] * rest);
      all += this.bands.widths[band] * (comb + rest + SILENT_DENSITY);
    }
    const share = clamp<f32>(kept / all, 0.001, 0.999);
    const odds = (share * (1 - EVEN_ODDS_SHARE)) / ((1 - share) * EVEN_ODDS_SHARE);
    this.probability += this.probabilityRate * ((odds * odds) / (1 + odds * odds) - this.probability);
  }
}
