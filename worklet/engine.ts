/** `kalmonic/engine`: the DSP without Web Audio, for Node and Workers. */
import { Core, latencyIn } from './core.js';
import { DEFAULTS, type KalmonicParameters, type ParameterChanges } from './parameters.js';
import { decodeReading, type Reading } from './reading.js';
import { checkChannels, checkNumber, checkOptions, checkSampleRate, withChanges } from './validation.js';
import { wasmModule } from './wasm.js';

export type { KalmonicParameters, ParameterChanges, Reading };

export type EngineOptions = ParameterChanges & {
  /** In Hz, from 8000 to 384000. */
  sampleRate: number;
  /** 1 (the default) or 2. */
  channels?: number;
};

export interface Engine {
  /**
   * Processes one Float32Array a channel, of any one length. How the audio is cut into calls does not
   * change the result. A mono input fills every output, and an input may be its own output.
   */
  process(inputs: readonly Float32Array[], outputs: readonly Float32Array[]): void;
  /** Changes any parameters from the next sample on. If one is bad, it throws and changes none. */
  set(changes: ParameterChanges): void;
  /** The parameters in force. */
  readonly settings: Readonly<KalmonicParameters>;
  /** A snapshot of the latest measurements. */
  readonly reading: Reading;
  /** How far the output lags the input, in samples. It follows `mode` and `latency`, and is 0 in `tuner` mode. */
  readonly latencySamples: number;
}

const MAX_CHANNELS = 2;

/** Makes an engine, or rejects with an error that names the bad option. */
export async function createEngine(options: EngineOptions): Promise<Engine> {
  checkOptions(options);
  const { sampleRate, channels = 1, ...changes } = options;
  checkSampleRate('sampleRate', sampleRate);
  checkNumber('channels', channels, { kind: 'integer', unit: '', min: 1, max: MAX_CHANNELS });
  let settings = Object.freeze(withChanges(DEFAULTS, changes));
  const core = new Core(await wasmModule(), sampleRate, channels, settings);

  return {
    process(inputs, outputs) {
      const frames = (inputs?.[0] ?? outputs?.[0])?.length ?? 0;
      checkChannels('inputs', inputs, channels, frames);
      checkChannels('outputs', outputs, MAX_CHANNELS, frames);
      core.process(inputs, outputs, 0, frames);
    },
    set(next) {
      settings = Object.freeze(withChanges(settings, next));
      core.setAll(settings);
    },
    get settings() {
      return settings;
    },
    get reading() {
      return decodeReading(core.report());
    },
    get latencySamples() {
      return latencyIn(settings, core.delays);
    },
  };
}
