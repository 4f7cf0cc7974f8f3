// Integrated loudness, as ITU-R BS.1770-4 defines it: K-weighting, 400 ms blocks, and two gates.
import type { AudioFormat, Block } from './format.js';

const STEP_SECONDS = 0.1;
const STEPS_PER_BLOCK = 4;
const OFFSET_LU = -0.691;
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
/** Blocks are counted in bins of loudness, so that memory does not depend on length. */
const BINS_PER_LU = 50;

const LFE_SPEAKERS = 0x8;
const [BACK_PAIR, SIDE_PAIR] = [0x30, 0x600];
/** For loudspeakers from 60 to 120 degrees off the front. */
const SURROUND_WEIGHT = 1.41;

type Biquad = [b0: number, b1: number, b2: number, a1: number, a2: number];

/** The standard gives coefficients for 48 kHz. These are the analogue filters that they come from. */
const SHELF = { hz: 1681.974450955533, q: 0.7071752369554196, gain: 10 ** (3.999843853973347 / 20) };
const SHELF_BAND_EXPONENT = 0.4996667741545416;
const HIGH_PASS = { hz: 38.13547087602444, q: 0.5003270373238773 };

function kWeighting(sampleRate: number): Biquad[] {
  const [shelf, highPass] = [SHELF, HIGH_PASS].map(({ hz, q }) => {
    const k = Math.tan((Math.PI * hz) / sampleRate);
    const a0 = 1 + k / q + k * k;
    return { k, a0, poles: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] as const };
  });
  const { k, a0, poles } = shelf;
  const band = (SHELF.gain ** SHELF_BAND_EXPONENT * k) / SHELF.q;
  return [
    [(SHELF.gain + band + k * k) / a0, (2 * (k * k - SHELF.gain)) / a0, (SHELF.gain - band + k * k) / a0, ...poles],
    [1, -2, 1, ...highPass.poles],
  ];
}

/** Keeps a filter's state from decaying into denormals, which are slow. */
const TINY = 1e-30;

function filterInPlace(samples: Float64Array, [b0, b1, b2, a1, a2]: Biquad, state: number[]): void {
  let [first, second] = state;
  for (let i = 0; i < samples.length; i++) {
    const input = samples[i];
    const output = (samples[i] = b0 * input + first + TINY);
    first = b1 * input - a1 * output + second;
    second = b2 * input - a2 * output;
  }
  [state[0], state[1]] = [first, second];
}

function channelWeights({ channels, speakers = channels === 6 ? 0x3f : 0 }: AudioFormat): number[] {
  const places = Array.from({ length: 31 }, (_, bit) => 1 << bit).filter((place) => place & speakers);
  // The back pair stands at 110 degrees in 5.1, but at 135 or more where there is a side pair too, as in 7.1.
  const surrounds = speakers & SIDE_PAIR ? SIDE_PAIR : BACK_PAIR;
  return Array.from({ length: channels }, (_, channel) => {
    if (places[channel] & LFE_SPEAKERS && channels > 1) return 0;
    return places[channel] & surrounds ? SURROUND_WEIGHT : 1;
  });
}

const toLufs = (power: number): number => OFFSET_LU + 10 * Math.log10(power);

export class LoudnessMeter {
  private readonly filters: Biquad[];
  private readonly states: number[][][];
  private readonly weights: number[];
  private readonly stepFrames: number;
  /** The energy of the latest steps. The last is still being filled. */
  private readonly steps = [0];
  private filled = 0;
  private readonly bins = new Map<number, { count: number; power: number }>();

  constructor(format: AudioFormat) {
    this.filters = kWeighting(format.sampleRate);
    this.weights = channelWeights(format);
    this.states = this.weights.map(() => this.filters.map(() => [0, 0]));
    this.stepFrames = Math.round(STEP_SECONDS * format.sampleRate);
  }

  add(block: Block): void {
    const { steps, stepFrames } = this;
    const powers = new Float64Array(block[0].length);
    block.forEach((channel, index) => {
      const samples = new Float64Array(channel);
      this.filters.forEach((filter, stage) => filterInPlace(samples, filter, this.states[index][stage]));
      const weight = this.weights[index];
      for (let i = 0; i < samples.length; i++) powers[i] += weight * samples[i] * samples[i];
    });
    for (let i = 0; i < powers.length; i++) {
      steps[steps.length - 1] += powers[i];
      if (++this.filled === stepFrames) this.endStep();
    }
  }

  private endStep(): void {
    const { steps, bins } = this;
    if (steps.length === STEPS_PER_BLOCK) {
      const power = steps.reduce((sum, energy) => sum + energy) / (STEPS_PER_BLOCK * this.stepFrames);
      const index = Math.floor(Math.max(3 * ABSOLUTE_GATE_LUFS, toLufs(power)) * BINS_PER_LU);
      const bin = bins.get(index) ?? { count: 0, power: 0 };
      bins.set(index, { count: bin.count + 1, power: bin.power + power });
      steps.shift();
    }
    steps.push(0);
    this.filled = 0;
  }

  /** In LUFS, as it would be after `gainDb`. NaN if no block passes the gate: the audio is silent, or under 400 ms. */
  integrated(gainDb = 0): number {
    const above = (gateLufs: number): number => {
      let [count, power] = [0, 0];
      for (const [index, bin] of this.bins) {
        if (index / BINS_PER_LU + gainDb >= gateLufs) [count, power] = [count + bin.count, power + bin.power];
      }
      return toLufs(power / count) + gainDb;
    };
    return above(Math.max(ABSOLUTE_GATE_LUFS, above(ABSOLUTE_GATE_LUFS) + RELATIVE_GATE_LU));
  }
}
