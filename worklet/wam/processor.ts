/** The script that the DAW plugin loads into the host's AudioWorklet. */
import type { WamEnv, WamEvent, WamParameterData, WamParameterDataMap } from '@webaudiomodules/api';
import getWamProcessor from '@webaudiomodules/sdk/src/WamProcessor.js';
import { latencyIn, type Delays } from '../core.js';
import { SCALES } from '../notes/scales.js';
import { DEFAULTS, PARAMETERS, type KalmonicParameters } from '../parameters.js';
import { startSession, type Session } from '../session.js';
import { EventQueue, type Pending } from './event-queue.js';
import { NoteFollower } from './note-follower.js';
import { INFOS, MIDI_OUT, ROWS, effective, indexOf, valueOf } from './parameters.js';
import { PROCESSOR_NAME, RELEASE, type Snapshot, type ValuesNotice, type WamOptions } from './protocol.js';

declare const sampleRate: number;
declare const webAudioModules: WamEnv;
declare function registerProcessor(name: string, processor: unknown): void;

const MODE = indexOf('mode');
const LATENCY = indexOf('latency');
const BYPASS = indexOf('bypass');
const FREEZE = indexOf('freeze');
const MIDI = indexOf(MIDI_OUT.name);
const [MIN_NOTE, BEND_RANGE, A4, SCALE, ROOT] = ['minNote', 'bendRange', 'a4', 'scale', 'root'].map(indexOf);
const SCALE_DEGREES = Object.values(SCALES);

/**
 * The SDK's processor carries the requests and the event routing. Its block loop is replaced, because that one
 * allocates and assumes 128 samples, and so is its smoothing, because the DSP has its own.
 */
class KalmonicWamProcessor extends getWamProcessor(PROCESSOR_NAME) {
  /** Undefined once the context has finished, when a host may still ask for the state and the delay. */
  private session?: Session;
  /** The engine's noise estimate, kept for `_getState` after that. */
  private lastNoise?: Float32Array;
  private readonly delays?: Delays;
  private readonly values: Float64Array;
  private readonly notice: ValuesNotice;
  private noticeDue = false;
  /** Messages are copied as they are posted, so these serve for every event. */
  private readonly receipt = { id: 0, response: 'add/event' };
  private readonly relay: { event?: WamEvent } = {};
  private readonly queue = new EventQueue(sampleRate);
  private readonly follower = new NoteFollower((...bytes) => this.emitMidi(bytes));

  constructor(options: AudioWorkletNodeOptions) {
    super(options);
    const { wasm, values, noise } = options.processorOptions as WamOptions;
    this.values = values;
    this.notice = { values };
    this.session = startSession({ wasm, settings: DEFAULTS }, this.port);
    this.delays = this.session?.core.delays;
    if (this.session) this._setState({ values, noise });
    else this.destroy();
  }

  override process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const { session, queue } = this;
    if (!session) return false;
    session.begin(inputs[0], outputs[0]);
    const frames = outputs[0][0].length;
    let done = 0;
    for (let due; (due = queue.takeBefore(session.frame + frames));) {
      const at = Math.max(done, due.frame - session.frame);
      session.render(done, at);
      done = at;
      this.applyEvent(due);
    }
    session.render(done, frames);
    this.copyInput(inputs[0], outputs[1]);

    const reading = session.end();
    if (reading) {
      this.port.postMessage(reading);
      this.postNotice();
    }
    if (this.values[MIDI] && !this.values[BYPASS]) this.follower.follow(session.core.report());
    else this.follower.stop();
    return true;
  }

  /** The WAM API has a processor give seconds, and its node samples. */
  override getCompensationDelay(): number {
    return this.delaySamples() / sampleRate;
  }

  private delaySamples(): number {
    const [mode, latency] = [MODE, LATENCY].map((index) => valueOf(ROWS[index], this.values[index]));
    return this.delays ? latencyIn({ mode, latency } as KalmonicParameters, this.delays) : 0;
  }

  override scheduleEvents(...events: WamEvent[]): void {
    for (let i = 0; i < events.length; i++) this.enqueue(events[i], 0);
  }

  override clearEvents(): void {
    this.queue.clear();
  }

  override destroy(): void {
    this.follower.stop();
    this.session = undefined;
    this.port.onmessage = null;
    super.destroy();
  }

  override async _onMessage(message: MessageEvent): Promise<void> {
    const { id, request, content } = message.data;
    if (request === RELEASE) return this.release();
    if (request === 'add/event') return this.enqueue(content.event, id);
    if (request === 'get/compensationDelay')
      return this.port.postMessage({ id, response: request, content: this.delaySamples() });
    if (request === 'remove/events')
      return this.port.postMessage({ id, response: request, content: this.queue.clear() });
    await super._onMessage(message);
    this.postNotice();
  }

  /** Stopping resets the connected synthesisers' bend range, so the next note sends the range to the new one too. */
  override _connectEvents(instanceId: string, output?: number): void {
    this.follower.stop();
    super._connectEvents(instanceId, output);
  }

  override _disconnectEvents(instanceId?: string, output?: number): void {
    this.follower.stop();
    super._disconnectEvents(instanceId, output);
  }

  override _getState(): Snapshot {
    if (!this.values[FREEZE]) return { values: this.values };
    return { values: this.values, noise: this.session ? this.session.core.saveNoise() : this.lastNoise };
  }

  /** The main thread has checked them. */
  override _setState({ values, noise }: Snapshot): void {
    this.values.set(values);
    this.applyValues();
    if (!values[FREEZE]) return;
    this.session?.core.restoreNoise(noise);
    this.lastNoise = noise;
  }

  override _getParameterValues(normalized = false, ids: string[] = []): WamParameterDataMap {
    const found: WamParameterDataMap = {};
    INFOS.forEach((info, index) => {
      const { id } = info;
      const value = normalized ? info.normalize(this.values[index]) : this.values[index];
      if (ids.length === 0 || ids.includes(id)) found[id] = { id, value, normalized };
    });
    return found;
  }

  /** Hosts interpolate automation, so a value is clamped and rounded to its step. An invalid one is ignored. */
  override _setParameterValue(data: WamParameterData | undefined): void {
    const index = indexOf(data?.id);
    if (!data || index < 0 || !Number.isFinite(data.value)) return;
    const info = INFOS[index];
    const value = data.normalized ? info.denormalize(Math.max(0, data.value)) : data.value;
    const stepped = info.discreteStep ? Math.round(value) : value;
    this.values[index] = Math.max(info.minValue, Math.min(info.maxValue, stepped));
    this.applyValues();
  }

  private copyInput(input: Float32Array[], output: Float32Array[]): void {
    for (let channel = 0; channel < output.length; channel++) {
      if (input.length > 0) output[channel].set(input[Math.min(channel, input.length - 1)]);
      else output[channel].fill(0);
    }
  }

  private release(): void {
    this.lastNoise = this.session?.core.saveNoise();
    this.session = undefined;
  }

  private applyValues(): void {
    for (let index = 0; index < PARAMETERS.length; index++) {
      this.session?.core.setNumber(index, effective(this.values, index));
    }
    const { values } = this;
    const { notes } = this.follower;
    notes.shortestSeconds = values[MIN_NOTE] / 1000;
    notes.decoder.features.a4Hz = values[A4];
    notes.scale = SCALE_DEGREES[values[SCALE]];
    notes.root = values[ROOT];
    this.follower.bendSemitones = values[BEND_RANGE];
    this.noticeDue = true;
  }

  private enqueue(event: WamEvent | undefined, id: number): void {
    if (event && this.session) this.queue.add(event, id, this.session.frame);
  }

  /** Applies an event, and relays it to the main thread's listeners. */
  private applyEvent({ id, event }: Pending): void {
    if (event.type === 'wam-automation') this._setParameterValue(event.data);
    this.receipt.id = id;
    this.relay.event = event;
    this.port.postMessage(id ? this.receipt : this.relay);
  }

  private emitMidi(bytes: [number, number, number]): void {
    const event: WamEvent = { type: 'wam-midi', time: (this.session?.frame ?? 0) / sampleRate, data: { bytes } };
    this.emitEvents(event);
    this.port.postMessage({ event });
  }

  private postNotice(): void {
    if (this.noticeDue) this.port.postMessage(this.notice);
    this.noticeDue = false;
  }
}

// A host may load the same release from two addresses.
const scope = webAudioModules.getModuleScope(PROCESSOR_NAME);
if (!scope.registered) registerProcessor(PROCESSOR_NAME, KalmonicWamProcessor);
scope.registered = true;
