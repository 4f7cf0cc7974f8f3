import { latencyIn, type Delays } from '../../worklet/core.js';
import {
  DEFAULTS,
  PARAMETERS,
  toNumber,
  type KalmonicParameters,
  type ParameterChanges,
} from '../../worklet/parameters.js';
import { processorName, type Command, type ProcessorOptions } from '../../worklet/protocol.js';
import { decodeReading, type Reading } from '../../worklet/reading.js';
import { checkOptions, withChanges } from '../../worklet/validation.js';
import type { Wasm } from '../../worklet/wasm-loading.js';
import { baseContextOf, isNative, loadWorklet, nodeMaker } from './context.js';
import { whenReady, relayProcessorError, whenFinished } from './lifetime.js';
import { watchListeners } from './listeners.js';
import { CHANNEL_LAYOUT, checkContext } from './loading.js';
import { TUNER_PORT, TunerPort } from './tuner-port.js';

export type KalmonicNodeOptions = ParameterChanges & {
  /** Where you serve `kalmonic/worklet.js`. Needed only under a CSP that forbids `blob:` scripts. */
  workletUrl?: string | URL;
};

type ReadingListener = (event: CustomEvent<Reading>) => void;

interface Controls {
  /** Changes any parameters. If one is bad or is following a value curve, it throws and changes none. */
  set(changes: ParameterChanges): void;
  /** The parameters in force. */
  readonly settings: Readonly<KalmonicParameters>;
  /** How far the output lags the input, in samples. It follows `mode` and `latency`, and is 0 in `tuner` mode. */
  readonly latencySamples: number;
  /** Disconnects the output, stops the processor and frees its memory. No event follows. */
  dispose(): void;
  /** A reading arrives about 50 times for each second of audio. With no listener none is made, which saves time. */
  addEventListener(type: 'reading', listener: ReadingListener, options?: boolean | AddEventListenerOptions): void;
  removeEventListener(type: 'reading', listener: ReadingListener, options?: boolean | EventListenerOptions): void;
}

/** A worklet node with one input, of any number of channels, and one stereo output. */
export type KalmonicNode<Node = AudioWorkletNode> = Controls & Node;

/** Sets all of these AudioParams or, since one that is following a value curve refuses, none. */
function setTogether(targets: [name: string, audioParam: AudioParam, value: number][]): void {
  const before = targets.map(([, { value }]) => value);
  targets.forEach(([name, audioParam, value], done) => {
    try {
      audioParam.value = value;
    } catch (cause) {
      targets.slice(0, done).forEach(([, earlier], index) => (earlier.value = before[index]));
      const message = `${name} cannot be set while it follows a value curve, so no parameter was changed`;
      throw new DOMException(message, (cause as Error).name);
    }
  });
}

/** Adds the controls to a started node. Its class belongs to the context's library, so it cannot be a subclass. */
function addControls(node: AudioWorkletNode, initial: KalmonicParameters, delays: Delays): KalmonicNode {
  const { port } = node;
  const audioParams = new Map((node.parameters as unknown as Map<string, AudioParam>).entries());
  const continuous = PARAMETERS.filter(({ kind }) => kind === 'continuous').map(({ name }) => name);
  const parameters = new Map(continuous.map((name) => [name, audioParams.get(name) as AudioParam]));
  const send = (command: Command): void => port.postMessage(command);
  let settings = initial;
  let disposed = false;
  const unwatch = whenFinished(node.context, () => send({ type: 'dispose' }));

  const tunerPort = new TunerPort(node.context.sampleRate, send);
  port.onmessage = ({ data }: MessageEvent<Float64Array | Float32Array>) =>
    data instanceof Float32Array
      ? tunerPort.deliver(data)
      : node.dispatchEvent(new CustomEvent('reading', { detail: decodeReading(data) }));

  const controls = {
    parameters,
    [TUNER_PORT]: tunerPort,
    set(changes: ParameterChanges): void {
      if (disposed) throw new Error('This Kalmonic node has been disposed');
      const next = withChanges(settings, changes);
      const byMessage: [number, number][] = [];
      const byAudioParam: [string, AudioParam, number][] = [];
      PARAMETERS.forEach((parameter, index) => {
        if (changes[parameter.name] === undefined) return;
        const value = toNumber(parameter, next[parameter.name]);
        const audioParam = audioParams.get(parameter.name);
        if (audioParam) byAudioParam.push([parameter.name, audioParam, value]);
        else byMessage.push([index, value]);
      });
      setTogether(byAudioParam);
      if (byMessage.length > 0) send({ type: 'set', changes: byMessage });
      settings = next;
    },
    get settings(): Readonly<KalmonicParameters> {
      // An AudioParam holds single precision, so it is quoted only where it has moved since the last `set`.
      const moved = [...parameters].filter(([name, { value }]) => value !== Math.fround(settings[name] as number));
      return Object.freeze({ ...settings, ...Object.fromEntries(moved.map(([name, { value }]) => [name, value])) });
    },
    get latencySamples(): number {
      return latencyIn(settings, delays);
    },
    dispose(): void {
      if (disposed) return;
      disposed = true;
      unwatch();
      port.onmessage = null;
      send({ type: 'dispose' });
      node.disconnect();
    },
  };
  return Object.defineProperties(node, Object.getOwnPropertyDescriptors(controls)) as KalmonicNode;
}

/** `createKalmonicNode`, on the DSP that `loadWasm` gives. With `tapsOutput`, its port also carries its output. */
export async function startNode(
  context: object,
  options: KalmonicNodeOptions,
  loadWasm: () => Promise<Wasm>,
  tapsOutput = false,
): Promise<KalmonicNode> {
  checkOptions(options);
  const { workletUrl, ...changes } = options;
  const settings = withChanges(DEFAULTS, changes);
  if (workletUrl !== undefined && !(workletUrl instanceof URL) && (typeof workletUrl !== 'string' || !workletUrl)) {
    throw new TypeError('workletUrl must be a URL, or a string that holds one');
  }
  const graph = baseContextOf(context);
  checkContext(graph);
  // Compiling here first gives a clear error where WASM is unavailable, and leaves the code in the browser's cache.
  const steps = [nodeMaker(context), loadWasm(), loadWorklet(graph, workletUrl)] as const;
  // A caller may close the context on a failure, and Chromium logs an error if the worklet is still loading then.
  await Promise.allSettled(steps);
  checkContext(graph);
  const [makeNode, { bytes }] = await Promise.all(steps);

  // An offline render does not wait for messages, so it cannot be told of a listener in time.
  const isOffline = 'startRendering' in graph;
  let node: AudioWorkletNode;
  try {
    node = makeNode(processorName(isOffline), {
      ...CHANNEL_LAYOUT,
      parameterData: Object.fromEntries(PARAMETERS.map((row) => [row.name, toNumber(row, settings[row.name])])),
      processorOptions: { wasm: bytes, settings, tapsOutput, awaitsListener: !isOffline } satisfies ProcessorOptions,
    });
  } catch (cause) {
    const advice = workletUrl ? ' workletUrl must serve the worklet.js of this version.' : '';
    throw new Error(`Kalmonic's processor is missing from the worklet.${advice} ${String(cause)}`, { cause });
  }
  // The other libraries relay it themselves.
  if (isNative(graph)) relayProcessorError(node);
  if (!isOffline)
    watchListeners(node, ['reading'], (on) => node.port.postMessage({ type: 'readings', on } satisfies Command));
  return addControls(node, settings, await whenReady(node));
}
