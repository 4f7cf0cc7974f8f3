import { Core } from './core.js';
import { Inlet } from './inlet.js';
import type { Greeting, ProcessorOptions } from './protocol.js';
import { OutputTap } from './tap.js';

declare const sampleRate: number;
declare const currentFrame: number;
declare const renderQuantumSize: number | undefined;

const READINGS_PER_SECOND = 50;
const CHANNELS = 2;
const USUAL_QUANTUM = 128;

/** Compiled by the first processor of a worklet scope. Synchronously, or an offline render would lose its opening. */
let module: WebAssembly.Module | undefined;

/**
 * The engine as it runs in a worklet scope: on the context's clock, with whatever channels arrive. A block is
 * `begin`, one `render` or more, and `end`. None of them allocates.
 */
export class Session {
  readonly core: Core;
  /** The context's frame at the start of the block. */
  frame = 0;

  private readonly inlet = new Inlet(sampleRate);
  private readonly readingFrames = Math.round(sampleRate / READINGS_PER_SECOND);
  private readonly tap?: OutputTap;
  private input: readonly Float32Array[] = [];
  private output: readonly Float32Array[] = [];
  /** Frames of the context that the engine never saw: those before the node, and any that the browser skipped. */
  private missedFrames = 0;
  private framesSinceReading = 0;
  private hasListener = true;
  /** The first reading for a new listener waits for the pitch. Readings that are flowing never pause for it. */
  private awaitsPitch = false;

  constructor({ wasm, settings, tapsOutput, awaitsListener }: ProcessorOptions) {
    module ??= new WebAssembly.Module(wasm);
    this.core = new Core(module, sampleRate, CHANNELS, settings);
    const quantum = typeof renderQuantumSize === 'number' ? renderQuantumSize : USUAL_QUANTUM;
    if (tapsOutput) this.tap = new OutputTap(this.core.report().length, this.readingFrames + quantum);
    if (awaitsListener) this.sendReadings(false);
  }

  /** Without readings, the engine skips the work that only they need. A tap's packets go out regardless, with no pitch. */
  sendReadings(hasListener: boolean, withPitch = true): void {
    this.awaitsPitch = withPitch && (this.awaitsPitch || !this.hasListener);
    this.hasListener = hasListener;
    this.core.reportPitch(hasListener && withPitch);
  }

  begin(input: readonly Float32Array[], output: readonly Float32Array[]): void {
    // Chromium leaves `currentFrame` a block behind when the graph is locked, so it is believed only when ahead.
    const missed = currentFrame - this.frame;
    if (missed > 0) {
      this.missedFrames += missed;
      this.frame += missed;
    }
    this.input = this.inlet.select(input, output);
    this.output = output;
  }

  render(from: number, to: number): void {
    this.core.process(this.input, this.output, from, to);
  }

  /** Returns a packed reading, timed on the context's clock, when one is due. */
  end(): Float64Array | undefined {
    const frames = this.output[0].length;
    this.tap?.add(this.output);
    this.frame += frames;
    this.framesSinceReading += frames;
    if (this.framesSinceReading < this.readingFrames) return undefined;
    this.framesSinceReading %= this.readingFrames;
    if (!this.tap && !this.isReadingWanted()) return undefined;
    const packed = this.core.report();
    packed[0] += this.missedFrames / sampleRate;
    return this.tap?.pack(packed) ?? packed;
  }

  private isReadingWanted(): boolean {
    this.awaitsPitch &&= !this.core.isPitchSettled;
    return this.hasListener && !this.awaitsPitch;
  }
}

/** Starts a session if it can, and tells the main thread how that went. */
export function startSession(options: ProcessorOptions, port: MessagePort): Session | undefined {
  const greet = (greeting: Greeting): void => port.postMessage(greeting);
  try {
    const session = new Session(options);
    greet({ type: 'ready', delays: session.core.delays });
    return session;
  } catch (cause) {
    greet({ type: 'failed', cause: String(cause) });
    return undefined;
  }
}
