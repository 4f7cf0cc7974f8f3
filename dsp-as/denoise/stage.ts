import { CombTeeth } from '../filters/comb-bank';
import { Floats, LANES, floats } from '../math/vector';
import { NoiseProfile } from '../noise/profile';
import { Bands } from './bands';
import { Channel } from './channel';
import { FrameShape, Framing } from './framing';
import { WienerRule } from './wiener-rule';

/** All of the denoiser that depends on the length of its frames. There is one for each `latency`. */
export class Stage {
  readonly framing: Framing;
  readonly bands: Bands;
  readonly channels: StaticArray<Channel>;
  readonly wiener: WienerRule;
  /** For each bin. */
  readonly combGain: Floats;
  readonly restGain: Floats;
  readonly frameSeconds: f64;

  constructor(sampleRate: f64, hop: i32, maxChannels: i32, shape: FrameShape, teeth: CombTeeth, profile: NoiseProfile) {
    const framing = new Framing(hop, shape);
    const channels = new StaticArray<Channel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) channels[c] = new Channel(framing, teeth);
    this.framing = framing;
    this.bands = new Bands(sampleRate, framing.fft.size);
    this.channels = channels;
    this.wiener = new WienerRule(sampleRate, framing, channels, profile);
    this.combGain = floats(framing.fft.size / 2 + LANES);
    this.restGain = floats(framing.fft.size / 2 + LANES);
    this.frameSeconds = (shape.step * hop) / sampleRate;
  }

  reset(): void {
    for (let c = 0; c < this.channels.length; c++) this.channels[c].reset();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.wiener.splitMono();
  }
}
