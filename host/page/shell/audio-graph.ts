import { AudioContext, type IAudioContext, type IGainNode } from 'standardized-audio-context';
import { createKalmonicNode } from '../../node/index.js';
import type { Graph } from '../sources/source.js';

/** The time constant of the fade when monitoring is switched. */
const FADE_SECONDS = 0.01;
/** Time for a recording to finish before an idle context is suspended. */
const SUSPEND_DELAY_MS = 2000;

/** One audio context with the page's graph on it. */
export class AudioGraph {
  readonly context: IAudioContext = new AudioContext({ latencyHint: 'interactive' });
  private readonly speakers: IGainNode<IAudioContext> = this.context.createGain();
  readonly graph = this.connect();
  private suspendTimer?: ReturnType<typeof setTimeout>;

  monitor(on: boolean): void {
    this.speakers.gain.setTargetAtTime(Number(on), this.context.currentTime, FADE_SECONDS);
  }

  /** A browser that wants a gesture first leaves `resume` pending, so the context's state is what counts. */
  resume(): void {
    clearTimeout(this.suspendTimer);
    this.context.resume().catch(() => undefined);
  }

  /** Suspends the context, which would otherwise keep a phone's audio device running. */
  suspendWhenIdle(): void {
    clearTimeout(this.suspendTimer);
    this.suspendTimer = setTimeout(() => this.context.suspend().catch(() => undefined), SUSPEND_DELAY_MS);
  }

  close(): void {
    this.context.close().catch(() => undefined);
  }

  private async connect(): Promise<Graph> {
    const { context, speakers } = this;
    speakers.gain.value = 0;
    // The denoiser starts with the source. Had it learned the silence before, it would pass the first seconds of noise.
    const node = await createKalmonicNode(context, { mode: 'tuner' });
    const input = context.createGain();
    input.connect(node).connect(speakers).connect(context.destination);
    return { context, input, node };
  }
}
