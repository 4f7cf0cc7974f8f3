import type { IAudioBuffer, IAudioContext, IAudioNode } from 'standardized-audio-context';
import type { Graph } from '../view.js';

export interface Playback {
  stop(): void;
}

/** Starts sound flowing into the graph's input, and calls `onLost` if it later ends by itself. */
export type Source = (graph: Graph, onLost: (error: Error) => void) => Promise<Playback>;

/** Plays a buffer round and round. */
export function loop(buffer: IAudioBuffer, destination: IAudioNode<IAudioContext>): Playback {
  const node = destination.context.createBufferSource();
  node.buffer = buffer;
  node.loop = true;
  node.connect(destination);
  node.start();
  return { stop: () => node.stop() };
}
