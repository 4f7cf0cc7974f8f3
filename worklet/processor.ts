/** The script that is loaded into the AudioWorklet. */
import { PARAMETERS, numberRange, toNumber, type Parameter } from './parameters.js';
import { processorName, type Command, type ProcessorOptions } from './protocol.js';
import { startSession, type Session } from './session.js';

declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

class KalmonicProcessor extends AudioWorkletProcessor {
  /** Undefined after a failed start or disposal, so that the WASM memory can go even if `process` never runs again. */
  private session?: Session;
  /** The last value of each AudioParam, by index in the table. */
  private readonly followed = new Float32Array(PARAMETERS.length).fill(NaN);
  private isTapped = false;

  constructor({ processorOptions }: { processorOptions: ProcessorOptions }) {
    super();
    this.session = startSession(processorOptions, this.port);
    this.port.onmessage = ({ data }: MessageEvent<Command>) => this.obey(data);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][], parameters: Record<string, Float32Array>): boolean {
    const { session, followed } = this;
    if (!session) return false;
    for (let index = 0; index < PARAMETERS.length; index++) {
      const values = parameters[PARAMETERS[index].name];
      if (values === undefined || values[0] === followed[index]) continue;
      followed[index] = values[0];
      session.core.setFirstOf(index, values);
    }
    session.begin(inputs[0], outputs[0]);
    session.render(0, outputs[0][0].length);
    const reading = session.end();
    if (reading) this.port.postMessage(reading);
    const chunk = session.core.takeChunk();
    if (chunk && this.isTapped) this.port.postMessage(chunk);
    return true;
  }

  private obey(command: Command): void {
    if (command.type === 'set') {
      for (const [index, value] of command.changes) this.session?.core.setNumber(index, value);
    } else if (command.type === 'tap') {
      this.isTapped = command.on;
    } else if (command.type === 'readings') {
      this.session?.sendReadings(command.on, command.withPitch);
    } else if (command.type === 'tone') {
      this.session?.core.cancelTone(command.hz);
    } else {
      this.session = undefined;
      this.port.onmessage = null;
      this.port.close();
    }
  }
}

/** Read once a block: the DSP ramps from one value to the next. */
function describe(parameter: Parameter): object {
  const [minValue, maxValue] = numberRange(parameter);
  const defaultValue = toNumber(parameter, parameter.default as never);
  return { name: parameter.name, minValue, maxValue, defaultValue, automationRate: 'k-rate' };
}

for (const offline of [false, true]) {
  const descriptors = PARAMETERS.filter(({ kind }) => offline || kind === 'continuous').map(describe);
  registerProcessor(
    processorName(offline),
    class extends KalmonicProcessor {
      static readonly parameterDescriptors = descriptors;
    },
  );
}
