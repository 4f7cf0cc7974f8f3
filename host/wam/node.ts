import script from '#built/wam-worklet';
import type { WamParameterDataMap, WamParameterInfoMap, WebAudioModule } from '@webaudiomodules/api';
import { WamNode } from '@webaudiomodules/sdk';
import { decodeReading, type Reading } from '../../worklet/reading.js';
import { INFOS, indexOf } from '../../worklet/wam/parameters.js';
import {
  PROCESSOR_NAME,
  RELEASE,
  type Snapshot,
  type ValuesNotice,
  type WamOptions,
} from '../../worklet/wam/protocol.js';
import { loadWasm } from '../../worklet/wasm.js';
import { whenReady, relayProcessorError, whenFinished } from '../node/lifetime.js';
import { CHANNEL_LAYOUT, addInlineModule, checkContext, oncePerContext } from '../node/loading.js';
import { settleBeforeRendering } from './offline.js';
import { fromInitialState, fromState, toState, type State } from './state.js';

const loadScript = oncePerContext((context) => addInlineModule(context, script));

function knownIndex(id: unknown): number {
  const index = indexOf(id);
  if (index >= 0) return index;
  throw new TypeError(`unknown parameter ${String(id)}; the parameters are ${INFOS.map((info) => info.id).join(', ')}`);
}

/** The processor holds the parameters, since automation changes them there. This checks what goes to it. */
export class KalmonicWamNode extends WamNode {
  /** The latest from the processor, for the GUI. */
  reading?: Reading;
  values: Float64Array;
  /** Each is called when `reading` or `values` changes. */
  readonly watchers = new Set<() => void>();
  /** Rejects a request that the processor has yet to answer. */
  private readonly unanswered = new Set<() => void>();
  private unwatch?: () => void;

  private constructor(module: WebAudioModule, snapshot: Snapshot, wasm: WamOptions['wasm']) {
    const { audioContext, groupId, instanceId } = module;
    const processorOptions: WamOptions = { wasm, ...snapshot };
    // The SDK takes the processor's name from `moduleId`. The second output is the input, for the GUI to draw.
    const renamed = { audioContext, groupId, instanceId, moduleId: PROCESSOR_NAME } as WebAudioModule;
    super(renamed, { ...CHANNEL_LAYOUT, numberOfOutputs: 2, outputChannelCount: [2, 2], processorOptions });
    Object.assign(this, { module });
    this.values = snapshot.values;
    // The SDK drops a listener for any type that is not in this set.
    for (const type of ['error', 'processorerror']) this._supportedEventTypes.add(type as never);
    relayProcessorError(this);
  }

  static async create(module: WebAudioModule, state: unknown): Promise<KalmonicWamNode> {
    const snapshot = fromInitialState(state);
    const context = module.audioContext;
    checkContext(context);
    const { bytes } = await loadWasm();
    await loadScript(context).catch((cause: unknown) => {
      throw new Error(`Kalmonic's worklet failed to load. The CSP must allow blob: scripts. ${String(cause)}`, {
        cause,
      });
    });
    // Without that call the script registers no processor, or the SDK's constructor finds no group.
    const advice = `The host must first call initializeWamHost on this context, for the group ${module.groupId}.`;
    let node: KalmonicWamNode;
    try {
      node = new KalmonicWamNode(module, snapshot, bytes);
    } catch (cause) {
      checkContext(context);
      throw new Error(`Kalmonic failed to start. ${advice} ${String(cause)}`, { cause });
    }
    await whenReady(node as unknown as AudioWorkletNode, advice);
    node.port.onmessage = (message) => node._onMessage(message);
    node.unwatch = whenFinished(context, () => node.port.postMessage({ request: RELEASE }));
    settleBeforeRendering(context, () => node.getCompensationDelay());
    return node;
  }

  /** Answered here, because the objects would lose their methods in a message. */
  override async getParameterInfo(...ids: string[]): Promise<WamParameterInfoMap> {
    const infos = ids.length > 0 ? ids.map((id) => INFOS[knownIndex(id)]) : INFOS;
    return Object.fromEntries(infos.map((info) => [info.id, info]));
  }

  override async getParameterValues(normalized?: boolean, ...ids: string[]): Promise<WamParameterDataMap> {
    ids.forEach(knownIndex);
    return this.ask(() => super.getParameterValues(normalized, ...ids));
  }

  override async setParameterValues(values: WamParameterDataMap): Promise<void> {
    for (const { id, value } of Object.values(values)) {
      knownIndex(id);
      if (!Number.isFinite(value))
        throw new TypeError(`the value of ${id} must be a finite number, not ${String(value)}`);
    }
    await this.ask(() => super.setParameterValues(values));
  }

  override async getState(): Promise<State> {
    return toState(await this.ask(() => super.getState()));
  }

  override async setState(state: unknown): Promise<void> {
    const snapshot = fromState(state);
    await this.ask(() => super.setState(snapshot));
  }

  override getCompensationDelay(): Promise<number> {
    return this.ask(() => super.getCompensationDelay());
  }

  override destroy(): void {
    super.destroy();
    this.unwatch?.();
    this.port.onmessage = null;
    for (const reject of this.unanswered) reject();
  }

  override _onMessage(message: MessageEvent<Float64Array | Partial<ValuesNotice>>): void {
    const { data } = message;
    if (data instanceof Float64Array) this.reading = decodeReading(data);
    else if (data.values) this.values = data.values;
    else return super._onMessage(message);
    for (const watcher of this.watchers) watcher();
  }

  /** The SDK's requests to a destroyed processor never settle. These reject. */
  private ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const abandon = (): void => reject(new Error('This Kalmonic plugin has been destroyed'));
      if (this._destroyed) return abandon();
      this.unanswered.add(abandon);
      request()
        .then(resolve, reject)
        .finally(() => this.unanswered.delete(abandon));
    });
  }
}
