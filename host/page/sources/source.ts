import type { Graph } from '../view.js';

export interface Playback {
  stop(): void;
}

/** Starts sound flowing into the graph's input, and calls `onLost` if it later ends by itself. */
export type Source = (graph: Graph, onLost: (error: Error) => void) => Promise<Playback>;
