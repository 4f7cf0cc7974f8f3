import type { Graph, Playback, Source } from '../sources/source.js';
import type { Messages } from './messages.js';
import { AudioGraph } from './audio-graph.js';

/** A context takes a moment to start or resume. One that is still not running after this long is blocked. */
const PAUSE_NOTICE_MS = 1000;

/** One request to play. A later one supersedes it, even while its source is still opening. */
interface Run {
  readonly onFailure: (error: Error) => void;
  graph?: Graph;
  playback?: Playback;
}

/** Plays one source at a time into the graph, and looks after the context. It emits `change` when its state changes. */
export class Player extends EventTarget {
  private audioGraph?: AudioGraph;
  private run?: Run;
  private heard = false;
  private pauseTimer?: ReturnType<typeof setTimeout>;
  private withdrawPauseNotice?: () => void;

  constructor(private readonly messages: Messages) {
    super();
    document.addEventListener('visibilitychange', () => this.run && !document.hidden && this.audioGraph?.resume());
  }

  /** Whether a source is playing or on its way. */
  get active(): boolean {
    return this.run !== undefined;
  }

  /** The graph, once a source is connected to it. */
  get graph(): Graph | undefined {
    return this.run?.playback && this.run.graph;
  }

  /** The graph, while sound is flowing through it. */
  get playing(): Graph | undefined {
    return this.audioGraph?.context.state === 'running' ? this.graph : undefined;
  }

  get monitoring(): boolean {
    return this.heard;
  }

  set monitoring(on: boolean) {
    this.heard = on;
    this.audioGraph?.monitor(on);
    this.changed();
  }

  /**
   * Plays `source` in place of any other. `onFailure` is called if it cannot start, or is lost later. A browser may allow
   * this only during a click or a key press.
   */
  async play(source: Source, onFailure: (error: Error) => void): Promise<void> {
    this.run?.playback?.stop();
    const run: Run = (this.run = { onFailure });
    try {
      const audioGraph = (this.audioGraph ??= this.build());
      audioGraph.resume();
      this.changed();
      run.graph = await audioGraph.graph;
      if (this.run !== run) return;
      const playback = await source(run.graph, (error) => this.fail(run, error));
      if (this.run !== run) return playback.stop();
      run.playback = playback;
      this.changed();
    } catch (error) {
      this.fail(run, error as Error);
    }
  }

  stop(): void {
    this.run?.playback?.stop();
    this.run = undefined;
    this.audioGraph?.suspendWhenIdle();
    this.changed();
  }

  private fail(run: Run, error: Error): void {
    if (this.run !== run) return;
    this.stop();
    run.onFailure(error);
  }

  private build(): AudioGraph {
    const audioGraph = new AudioGraph();
    const lose = (cause: string): void => {
      if (this.audioGraph !== audioGraph) return;
      this.audioGraph = undefined;
      audioGraph.close();
      if (this.run) this.fail(this.run, new Error(cause));
    };
    audioGraph.monitor(this.heard);
    audioGraph.context.addEventListener('statechange', () =>
      audioGraph.context.state === 'closed' ? lose('The browser shut down the audio.') : this.changed(),
    );
    audioGraph.graph.then(
      ({ node }) => (node.onprocessorerror = () => lose('The audio processor stopped unexpectedly.')),
      (error: Error) => lose(error.message),
    );
    return audioGraph;
  }

  private changed(): void {
    this.watchForPause();
    this.dispatchEvent(new Event('change'));
  }

  private watchForPause(): void {
    if (this.run && this.audioGraph && this.audioGraph.context.state !== 'running') {
      this.pauseTimer ??= setTimeout(() => this.noticePause(), PAUSE_NOTICE_MS);
      return;
    }
    clearTimeout(this.pauseTimer);
    this.withdrawPauseNotice?.();
    this.pauseTimer = this.withdrawPauseNotice = undefined;
  }

  private noticePause(): void {
    const resume = (): void => {
      this.audioGraph?.resume();
      this.pauseTimer = undefined;
      this.watchForPause();
    };
    const notice = 'The browser has paused the audio. It may want a click first, or a call may have taken the sound.';
    this.withdrawPauseNotice = this.messages.show(notice, { Resume: resume });
  }
}
