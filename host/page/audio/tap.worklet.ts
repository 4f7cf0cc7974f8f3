/** Copies its inputs into arrays that the main thread lends it, and so allocates nothing while it records. */

declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

/** An array for each channel of each input. */
export type Tracks = Float32Array<ArrayBuffer>[][];
export interface Take {
  tracks: Tracks;
  frames: number;
}

class Tap extends AudioWorkletProcessor {
  private tracks?: Tracks;
  private frames = 0;
  private finished = false;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<Tracks | 'finish'>) =>
      data === 'finish' ? this.finish() : (this.tracks = data);
  }

  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const { tracks, frames } = this;
    if (!tracks) return !this.finished;
    const count = Math.min(outputs[0][0].length, tracks[0][0].length - frames);
    for (let input = 0; input < inputs.length; input++) {
      for (let channel = 0; channel < inputs[input].length; channel++) {
        const from = inputs[input][channel];
        const to = tracks[input][channel];
        for (let i = 0; i < count; i++) to[frames + i] = from[i];
      }
    }
    this.frames += count;
    if (this.frames === tracks[0][0].length) this.finish();
    return true;
  }

  private finish(): void {
    const { tracks, frames } = this;
    if (!tracks) return;
    this.tracks = undefined;
    this.finished = true;
    const lent = tracks.flat().map(({ buffer }) => buffer);
    this.port.postMessage({ tracks, frames } satisfies Take, lent);
  }
}

registerProcessor('page-tap', Tap);
