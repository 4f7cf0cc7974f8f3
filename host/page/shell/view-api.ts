/** The contract between the page's shell (source, monitoring, messages, tabs) and the view inside a tab. */
import type { Reading } from '../../node/index.js';
import type { Graph } from '../sources/source.js';
import type { Sources } from './sources.js';

export type { Graph };

/** A clip of mono audio. */
export interface Clip {
  readonly samples: Float32Array;
  readonly sampleRate: number;
}

/** What the shell does for a view. */
export interface Shell {
  readonly sources: Sources;
  /**
   * The next `seconds` of the chosen source (microphone, file or demo), unprocessed. It starts the source if need be,
   * so call it from a click or a key press. It rejects with a message that is fit to show.
   */
  capture(seconds: number): Promise<Clip>;
  /** Shows a problem in the page's message bar, as plain text. */
  report(message: string): void;
}

/** Calls come in the order `show`, then any number of (`start`, `update`…, `stop`), then `hide`. */
export interface View {
  /** Goes into the tab's panel. */
  readonly element: HTMLElement;
  /** The tab was chosen. */
  show?(): void;
  /**
   * Sound is flowing and this tab is showing. The node has default parameters, in `tuner` mode except on the Denoise
   * tab, and the view may change any of them until `stop`.
   */
  start?(graph: Graph): void;
  update?(reading: Reading): void;
  /** The source has stopped, or the tab is about to be hidden. */
  stop?(): void;
  /** Another tab was chosen. */
  hide?(): void;
}

/** What a view's module exports. It is loaded, and `createView` called, when its tab is first chosen. */
export interface ViewModule {
  createView(shell: Shell): View;
}
