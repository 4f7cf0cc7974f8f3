import { Hilbert } from '../filters/hilbert';
import { HumCanceller } from '../hum/canceller';
import { Channels, Floats, LANES, floats } from '../math/vector';
import { LONGEST_WINDOW_SECONDS } from '../note/salience';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Pitch } from '../pitch/pitch';
import { VoicePitch } from '../pitch/voice-pitch';
import { Mode, Settings } from '../settings';
import { Downmix } from './downmix';
import { OffsetRemover } from './offset';
import { Tap } from './tap';
import { ToneCanceller } from './tone-canceller';

/** Three hops make the 8 ms of the `low` latency. At 48 kHz a hop is one 128-sample block. */
const HOPS_PER_SECOND: f64 = 375;

/** In samples. */
export function hopAt(sampleRate: f64): i32 {
  return (<i32>(sampleRate / HOPS_PER_SECOND)) & ~(LANES - 1);
}

/** All that comes before the note classifier and the denoiser. In `speech` mode none of it depends on a network. */
export class FrontEnd {
  readonly offsets: StaticArray<OffsetRemover>;
  readonly hum: HumCanceller;
  readonly mono: Floats;
  readonly tone: ToneCanceller;
  readonly tap: Tap = new Tap();
  readonly hilbert: Hilbert;
  readonly analytic: AnalyticBuffer;
  readonly voice: VoicePitch;
  private readonly downmix: Downmix;

  constructor(
    sampleRate: f64,
    hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const hilbert = new Hilbert(sampleRate, hop);
    const analytic = new AnalyticBuffer(hilbert.outputRate, LONGEST_WINDOW_SECONDS);
    const offsets = new StaticArray<OffsetRemover>(maxChannels);
    for (let c = 0; c < maxChannels; c++) offsets[c] = new OffsetRemover(sampleRate, hop);
    this.offsets = offsets;
    this.hum = new HumCanceller(sampleRate, hop, maxChannels);
    this.mono = floats(hop);
    this.tone = new ToneCanceller(sampleRate, hop);
    this.hilbert = hilbert;
    this.analytic = analytic;
    this.voice = new VoicePitch(hilbert, analytic, hop / sampleRate);
    this.downmix = new Downmix(sampleRate, hop);
  }

  /** Takes the DC offset and the hum out of a hop, in place. `note` is the reading of the hop before. */
  condition(signal: Channels, channels: i32, note: Pitch): void {
    const mode = this.settings.mode;
    for (let c = 0; c < channels; c++) this.offsets[c].process(signal[c], mode == Mode.Instrument);
    const pitch = mode == Mode.Speech ? this.voice.reliable : note;
    this.hum.process(signal, channels, pitch.frequency, this.settings.hum, mode == Mode.Speech);
  }

  /** Adds that hop to the analytic buffer, and returns how many samples it gave. */
  analyse(signal: Channels, channels: i32): i32 {
    this.downmix.process(signal, channels, this.settings.input, this.mono);
    this.tone.process(this.mono);
    this.tap.append(this.mono);
    const count = this.hilbert.process(this.mono);
    this.analytic.append(this.hilbert.re, this.hilbert.im, count);
    if (this.settings.mode == Mode.Speech) this.voice.process(count);
    else this.voice.skip();
    return count;
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.offsets[1].copyFrom(this.offsets[0]);
    this.hum.splitMono();
  }
}
