import type { IAudioContext, IAudioNode, IAudioWorkletNode } from 'standardized-audio-context';
import type { KalmonicNode } from '../../node/index.js';

/** The page's one audio graph: source → `input` → `node` → monitoring. */
export interface Graph {
  readonly context: IAudioContext;
  /** Carries the current source, unprocessed. */
  readonly input: IAudioNode<IAudioContext>;
  readonly node: KalmonicNode<IAudioWorkletNode<IAudioContext>>;
}

export interface Playback {
  stop(): void;
}

/** Starts sound flowing into the graph's input, and calls `onLost` if it later ends by itself. */
export type Source = (graph: Graph, onLost: (error: Error) => void) => Promise<Playback>;
