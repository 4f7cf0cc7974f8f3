import { CombBank } from './comb-bank';
import { Channels, Floats, channelsOf } from '../math/vector';
import { CombTuner } from './comb-tuner';

/** The comb of both pipelines: one set of teeth, and a bank for each channel. */
export class Comb {
  /** The latest hop. */
  readonly output: Channels;
  readonly tuner: CombTuner;
  private readonly banks: StaticArray<CombBank>;
  private silentSamples: i32 = i32.MAX_VALUE / 2;

  constructor(sampleRate: f64, hop: i32, maxChannels: i32) {
    const tuner = new CombTuner(sampleRate, hop / sampleRate);
    const banks = new StaticArray<CombBank>(maxChannels);
    for (let c = 0; c < maxChannels; c++) banks[c] = new CombBank(tuner.teeth);
    this.output = channelsOf(maxChannels, hop);
    this.tuner = tuner;
    this.banks = banks;
  }

  /** Retunes the teeth, as `CombTuner.update` does, and filters a hop. */
  process(input: Channels, channels: i32, pitchHz: f32, inharmonicity: f32, power: Floats, noise: Floats): void {
    this.tuner.update(pitchHz, inharmonicity, power, noise);
    for (let c = 0; c < channels; c++) this.banks[c].process(input[c], this.output[c], 0);
    this.silentSamples = this.tuner.teeth.count > 0 ? 0 : min(this.silentSamples + input[0].length, i32.MAX_VALUE / 2);
  }

  /** Whether any of the last `samples` samples of its output can be other than zero. */
  wasActiveWithin(samples: i32): bool {
    return this.silentSamples < samples;
  }

  reset(): void {
    this.tuner.reset();
    for (let c = 0; c < this.banks.length; c++) this.banks[c].reset();
  }

  splitMono(): void {
    this.banks[1].copyFrom(this.banks[0]);
  }
}
