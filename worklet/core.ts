import { PARAMETERS, toNumber, type KalmonicParameters } from './parameters.js';
import { instantiate } from './weights.js';

/** The raw exports of dsp-as/realtime.ts, less the parameter setters. */
interface Exports {
  memory: WebAssembly.Memory;
  start(sampleRate: number, channels: number): void;
  blockCapacity(): number;
  blockAddress(channel: number): number;
  process(frames: number, channels: number): void;
  denoiserLatency(mode: number, latency: number): number;
  stagedAddress(): number;
  reportLength(): number;
  writeReport(): number;
  noiseAddress(): number;
  writeNoise(): number;
  readNoise(count: number): void;
  survey(frames: number, channels: number, isNoise: number): number;
  forgetNoise(): void;
  cancelTone(): void;
  reportPitch(isWanted: number): void;
  isPitchSettled(): number;
  chunkAddress(): number;
  takeChunk(): number;
}

/** A saved noise is the same at every sample rate: its bands, and then its fine profile if it has one. */
export const NOISE_BANDS = 48;
export const NOISE_DETAILS = 4096;

const QUANTUM = 128;
/** As in dsp-as/chain/tap.ts. */
const CHUNK_SAMPLES = 2048;

/** The delay of each denoising mode with each `latency`, in samples. */
export type Delays = Readonly<Record<'speech' | 'instrument', Readonly<Record<KalmonicParameters['latency'], number>>>>;

/** The tuner passes audio straight through. */
export const latencyIn = ({ mode, latency }: Pick<KalmonicParameters, 'mode' | 'latency'>, delays: Delays): number =>
  mode === 'tuner' ? 0 : delays[mode][latency];

/**
 * Owns one WASM instance. The worklet, the DAW plugin and `createEngine` all run on this.
 * It trusts its arguments, and `process`, `setNumber` and `report` neither allocate nor throw.
 */
export class Core {
  readonly delays: Delays;
  readonly wasm: Exports;
  private readonly blocks: Float32Array[];
  /** The start of each block, as long as a worklet's. A whole array is copied many times faster than a part of one. */
  private readonly quanta: Float32Array[];
  private readonly setters: (() => void)[];
  private readonly staged: Float64Array;
  private readonly reportView: Float64Array;
  private readonly noiseView: Float32Array;
  private readonly packed: Float64Array;
  private readonly chunkView: Float32Array;
  private readonly chunk = new Float32Array(CHUNK_SAMPLES);

  constructor(module: WebAssembly.Module, sampleRate: number, channels: number, parameters: KalmonicParameters) {
    const exports = instantiate(module);
    const wasm = (this.wasm = exports as unknown as Exports);
    wasm.start(sampleRate, channels);
    const { buffer } = wasm.memory;
    this.blocks = Array.from(
      { length: channels },
      (_, channel) => new Float32Array(buffer, wasm.blockAddress(channel), wasm.blockCapacity()),
    );
    this.quanta = this.blocks.map((block) => block.subarray(0, QUANTUM));
    this.setters = PARAMETERS.map(({ name }) => exports[`set${name[0].toUpperCase()}${name.slice(1)}`] as () => void);
    this.staged = new Float64Array(buffer, wasm.stagedAddress(), 1);
    this.setAll(parameters);
    const [speech, instrument] = [0, 1].map((mode) => ({
      low: wasm.denoiserLatency(mode, 0),
      studio: wasm.denoiserLatency(mode, 1),
    }));
    this.delays = { speech, instrument };
    this.reportView = new Float64Array(buffer, wasm.writeReport(), wasm.reportLength());
    this.noiseView = new Float32Array(buffer, wasm.noiseAddress(), NOISE_BANDS + NOISE_DETAILS);
    this.packed = new Float64Array(this.reportView.length);
    this.chunkView = new Float32Array(buffer, wasm.chunkAddress(), CHUNK_SAMPLES);
  }

  /** Sets the parameter at `index` of the table, from the next sample on. `value` lies in its `numberRange`. */
  setNumber(index: number, value: number): void {
    this.staged[0] = value;
    this.setters[index]();
  }

  /** The same for an AudioParam's values. A fraction that is passed as an argument is boxed unless the call is inlined. */
  setFirstOf(index: number, values: Float32Array): void {
    this.staged[0] = values[0];
    this.setters[index]();
  }

  setAll(parameters: Readonly<KalmonicParameters>): void {
    PARAMETERS.forEach((parameter, index) => this.setNumber(index, toNumber(parameter, parameters[parameter.name])));
  }

  /**
   * Processes samples `from` up to `to`. No input channel counts as silence, and outputs past the
   * last input channel repeat it. An input may be its own output.
   */
  process(inputs: readonly Float32Array[], outputs: readonly Float32Array[], from: number, to: number): void {
    const { blocks } = this;
    const channels = Math.max(1, Math.min(inputs.length, blocks.length));
    for (let start = from; start < to; start += blocks[0].length) {
      const frames = Math.min(to - start, blocks[0].length);
      if (inputs.length === 0) blocks[0].fill(0);
      for (let channel = 0; channel < channels && channel < inputs.length; channel++) {
        const input = inputs[channel];
        const block = blocks[channel];
        if (input.length === frames) block.set(input);
        else for (let i = 0; i < frames; i++) block[i] = input[start + i];
      }
      this.wasm.process(frames, channels);
      for (let channel = 0; channel < outputs.length; channel++) {
        const source = Math.min(channel, channels - 1);
        const block = blocks[source];
        const output = outputs[channel];
        if (frames === QUANTUM && output.length === QUANTUM) output.set(this.quanta[source]);
        else for (let i = 0; i < frames; i++) output[start + i] = block[i];
      }
    }
  }

  /**
   * In place of `process`: only listens for the steady noise, for `saveNoise`. With `isNoise`, the sound holds nothing
   * else. Returns whether it has heard enough.
   */
  survey(inputs: readonly Float32Array[], isNoise: boolean): boolean {
    const capacity = this.blocks[0].length;
    for (let start = 0; start < inputs[0].length; start += capacity) {
      inputs.forEach((input, channel) => this.blocks[channel].set(input.subarray(start, start + capacity)));
      if (this.wasm.survey(Math.min(capacity, inputs[0].length - start), inputs.length, Number(isNoise))) return true;
    }
    return false;
  }

  /** A copy of the noise that `freeze` holds or would hold, as powers per Hz. Undefined until it is learned. */
  saveNoise(): Float32Array | undefined {
    const count = this.wasm.writeNoise();
    return count > 0 ? this.noiseView.slice(0, count) : undefined;
  }

  /** Takes what `saveNoise` gave, at any sample rate. Without a noise, `freeze` learns one before it holds. */
  restoreNoise(noise: Float32Array | undefined): void {
    if (!noise) return this.wasm.forgetNoise();
    this.noiseView.set(noise);
    this.wasm.readNoise(noise.length);
  }

  /** Keeps a reference tone of this frequency out of the readings. 0 Hz says that it has stopped. */
  cancelTone(hz: number): void {
    this.staged[0] = hz;
    this.wasm.cancelTone();
  }

  /** With `false`, readings in `speech` mode have no pitch, which saves a third of its time. The sound is the same. */
  reportPitch(isWanted: boolean): void {
    this.wasm.reportPitch(Number(isWanted));
  }

  /** False while the pitch is not being measured, and briefly after `reportPitch` has started that again. */
  get isPitchSettled(): boolean {
    return this.wasm.isPitchSettled() !== 0;
  }

  /** The next stretch of the analysed sound, once it is complete. The array is reused. Ask after every block. */
  takeChunk(): Float32Array | undefined {
    if (!this.wasm.takeChunk()) return undefined;
    this.chunk.set(this.chunkView);
    return this.chunk;
  }

  /** The latest reading, for `decodeReading`. The array is reused, and is small enough to post as it is. */
  report(): Float64Array {
    this.wasm.writeReport();
    this.packed.set(this.reportView);
    return this.packed;
  }
}
