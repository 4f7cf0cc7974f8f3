/** What the tuner needs of a node beyond its public controls. */
import type { Command } from '../../worklet/protocol.js';

/** A registered symbol, since the tuner and the node may come from different bundles. */
export const TUNER_PORT = Symbol.for('kalmonic.tunerPort');

type SoundListener = (chunk: Float32Array) => void;

export class TunerPort {
  private readonly listeners = new Set<SoundListener>();

  constructor(
    readonly sampleRate: number,
    private readonly send: (command: Command) => void,
  ) {}

  /** Passes on the sound that the engine analyses: mono, and without hum or the tone. Returns the function that ends this. */
  listen(listener: SoundListener): () => void {
    const tell = (): void => this.send({ type: 'tap', on: this.listeners.size > 0 });
    this.listeners.add(listener);
    tell();
    return () => {
      this.listeners.delete(listener);
      tell();
    };
  }

  /** Keeps a tone that the page is playing out of the readings. 0 Hz says that it has stopped. */
  cancelTone(hz: number): void {
    this.send({ type: 'tone', hz });
  }

  deliver(chunk: Float32Array): void {
    for (const listener of this.listeners) listener(chunk);
  }
}

export const tunerPortOf = (node: object | null | undefined): TunerPort | undefined =>
  (node as { [TUNER_PORT]?: TunerPort } | null | undefined)?.[TUNER_PORT];
