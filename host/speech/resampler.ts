import { SampleBuffer } from './sample-buffer.js';

// A Kaiser-windowed sinc: flat to 0.9 of the lower Nyquist frequency, and about 80 dB down from that frequency on.
const CUTOFF = 0.95;
const ZERO_CROSSINGS = 48;
const KAISER_BETA = 7.9;
/** An output's time is rounded to this many steps of the longer sample period. */
const PHASES = 8192;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** A streaming polyphase resampler. Output n lies at the time n / `toRate`, and comes once the filter has its input. */
export class Resampler {
  private readonly cutoff: number;
  /** Half the filter's length, in input samples. */
  private readonly halfLength: number;
  private readonly phases: number;
  private readonly filters = new Map<number, Float32Array>();
  private readonly input: SampleBuffer;
  private outputCount = 0;

  constructor(
    private readonly fromRate: number,
    private readonly toRate: number,
  ) {
    const bandwidthRatio = Math.min(1, toRate / fromRate);
    // At equal rates the sinc's zeros fall on the other samples, and it passes the input as it is.
    this.cutoff = fromRate === toRate ? 1 : CUTOFF * bandwidthRatio;
    this.halfLength = fromRate === toRate ? 1 : Math.ceil(ZERO_CROSSINGS / this.cutoff);
    this.phases = Math.ceil(PHASES * bandwidthRatio);
    this.input = new SampleBuffer(-this.halfLength);
    this.input.append(new Float32Array(this.halfLength));
  }

  process(samples: Float32Array): Float32Array {
    this.input.append(samples);
    return this.renderUntil(this.input.end - this.halfLength);
  }

  /** The outputs that were waiting, as if silence followed. More input may come afterwards. */
  drain(): Float32Array {
    return this.renderUntil(this.input.end);
  }

  private renderUntil(position: number): Float32Array {
    const { fromRate, toRate, halfLength, input } = this;
    const output = new Float32Array(Math.max(0, Math.ceil((position * toRate) / fromRate) - this.outputCount));
    for (let n = 0; n < output.length; n++) {
      const centre = (this.outputCount++ * fromRate) / toRate;
      const whole = Math.floor(centre);
      const taps = this.filterAt(Math.round((centre - whole) * this.phases));
      const samples = input.view(whole - halfLength + 1, whole + halfLength + 1);
      let sum = 0;
      for (let i = 0; i < samples.length; i++) sum += taps[i] * samples[i];
      output[n] = sum;
    }
    input.dropBefore(Math.floor((this.outputCount * fromRate) / toRate) - halfLength);
    return output;
  }

  private filterAt(phase: number): Float32Array {
    const { halfLength, cutoff } = this;
    let taps = this.filters.get(phase);
    if (taps) return taps;
    taps = Float32Array.from({ length: 2 * halfLength }, (_, tap) => {
      const offset = tap - halfLength + 1 - phase / this.phases;
      const sinc = offset === 0 ? cutoff : Math.sin(Math.PI * cutoff * offset) / (Math.PI * offset);
      return (sinc * besselI0(KAISER_BETA * Math.sqrt(1 - (offset / halfLength) ** 2))) / besselI0(KAISER_BETA);
    });
    this.filters.set(phase, taps);
    return taps;
  }
}
