import { Channels, channelsOf, copy } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { Settings } from '../settings';

/** The denoiser's interface. It passes the sound through for now. */
export class Denoiser {
  /** How far `clean` and `harmonics` lag the input, in samples: at most two hops. */
  readonly delay: i32 = 0;
  /** One hop of cleaned sound. The mixer leaves in as much of the input as `reduction` asks. */
  readonly clean: Channels;
  /** One hop of the comb's output. */
  readonly harmonics: Channels;
  /** The noise's mean square. */
  noisePower: f32 = 0;
  speechProbability: f32 = 0;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
    settings: Settings,
  ) {
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
  }

  process(input: Channels, channels: i32, pitch: Pitch): void {
    for (let c = 0; c < channels; c++) copy(this.clean[c], 0, input[c], 0, this.hop);
  }

  /** Forgets the past, when denoising starts again after `tuner` mode. */
  reset(): void {}
  /** Gives the second channel the state of the first. */
  splitMono(): void {}
}
