import { SAMPLE_RATE_RANGE } from '../../worklet/validation.js';
import { createKalmonicNode } from './create.js';
import type { KalmonicNode, KalmonicNodeOptions } from './node.js';

export type TrackOptions = KalmonicNodeOptions & {
  /** A live context to run on, which is never closed. Without it, one is made and closed on disposal. */
  context?: AudioContext;
};

/** What WebRTC sends. */
const CALL_RATE_HZ = 48000;
/** The events after which a browser lets a page start sound. */
const GESTURES = ['click', 'keydown', 'touchend'];

/** Whether a node could start on this context. */
export const isUsable = (context: AudioContext): boolean =>
  context.state !== 'closed' && context.sampleRate <= SAMPLE_RATE_RANGE.max;

/** At the device's own rate where that will do, since Firefox may refuse a track at any other. */
function makeContext(): AudioContext {
  const context = new AudioContext();
  if (isUsable(context)) return context;
  void context.close();
  return new AudioContext({ sampleRate: CALL_RATE_HZ });
}

function checkTrack(track: MediaStreamTrack | undefined): asserts track {
  if (track?.kind !== 'audio') throw new TypeError('the input must be an audio MediaStreamTrack');
}

export function checkLive(track: MediaStreamTrack): MediaStreamTrack {
  checkTrack(track);
  if (track.readyState === 'ended') throw new Error('the input track has ended');
  return track;
}

type NodeFactory = (context: AudioContext, options: KalmonicNodeOptions) => Promise<KalmonicNode>;

/**
 * Track → node → track. The output exists at once, and is silent until `ready` settles and while the input has ended.
 * If the node fails to start or dies, the output carries the input as it is.
 */
export class TrackPipe {
  readonly context: AudioContext;
  readonly stream: MediaStream;
  readonly track: MediaStreamTrack;
  readonly ready: Promise<KalmonicNode>;

  private readonly ownsContext: boolean;
  private readonly output: MediaStreamAudioDestinationNode;
  /** Chromium decodes a remote track only while an element plays it, and nothing tells such a track from another. */
  private readonly player = Object.assign(new Audio(), { muted: true });
  private readonly lifetime = new AbortController();
  private source?: MediaStreamAudioSourceNode;
  private node?: KalmonicNode;
  /** What the source feeds: nothing at first, then the node, and the output after a failure. */
  private inlet?: AudioNode;

  constructor(
    input: MediaStreamTrack | undefined,
    { context, ...options }: TrackOptions,
    private readonly createNode: NodeFactory = createKalmonicNode,
  ) {
    checkTrack(input);
    if (context !== undefined && typeof context?.createMediaStreamDestination !== 'function') {
      throw new TypeError('context must be a live AudioContext');
    }
    this.ownsContext = !context;
    this.context = context ?? makeContext();
    this.output = this.context.createMediaStreamDestination();
    if (input.getSettings().channelCount === 1) this.output.channelCount = 1;
    this.stream = this.output.stream;
    [this.track] = this.stream.getAudioTracks();
    this.track.contentHint = input.contentHint;

    const { signal } = this.lifetime;
    this.context.addEventListener('statechange', () => this.keepRunning(), { signal });
    for (const type of GESTURES) addEventListener(type, () => this.keepRunning(), { signal, capture: true });
    this.ready = this.start(input, options);
  }

  get disposed(): boolean {
    return this.lifetime.signal.aborted;
  }

  get failed(): boolean {
    return this.inlet === this.output;
  }

  /** As `ready`, but a pipe that fails to start is disposed. */
  readyOrDisposed(): Promise<KalmonicNode> {
    return this.ready.catch((error: unknown) => {
      this.dispose();
      throw error;
    });
  }

  /** Feeds the same output from another track. */
  replaceInput(input: MediaStreamTrack): void {
    if (this.disposed) throw new Error('This denoised track has been disposed');
    checkTrack(input);
    const stream = new MediaStream([input]);
    const source = this.context.createMediaStreamSource(stream);
    if (this.inlet) source.connect(this.inlet);
    this.source?.disconnect();
    this.source = source;
    this.player.srcObject = stream;
    this.keepRunning();
  }

  /** Ends the output. The input belongs to the caller, and goes on. */
  dispose(): void {
    if (this.disposed) return;
    this.lifetime.abort();
    this.player.srcObject = null;
    this.source?.disconnect();
    this.node?.dispose();
    this.track.stop();
    if (this.ownsContext && this.context.state !== 'closed') void this.context.close();
  }

  private async start(input: MediaStreamTrack, options: KalmonicNodeOptions): Promise<KalmonicNode> {
    try {
      this.replaceInput(input);
      const node = await this.createNode(this.context, options);
      if (this.disposed) {
        node.dispose();
        throw new Error('This denoised track was disposed before it started');
      }
      node.addEventListener('processorerror', () => this.feed(this.output));
      node.connect(this.output);
      this.feed(node);
      return (this.node = node);
    } catch (error) {
      this.feed(this.output);
      throw error;
    }
  }

  private feed(inlet: AudioNode): void {
    if (this.disposed) return;
    this.node?.disconnect();
    this.source?.disconnect();
    this.source?.connect(inlet);
    this.inlet = inlet;
  }

  /**
   * A phone call or a change of device suspends a context, and nobody else can reach this one to resume it. A request
   * is refused during an interruption or before the page's first gesture, and is made again afterwards.
   */
  private keepRunning(): void {
    const refused = (): void => undefined;
    if (this.ownsContext && this.context.state !== 'running') this.context.resume().catch(refused);
    if (this.player.paused) this.player.play().catch(refused);
  }
}
