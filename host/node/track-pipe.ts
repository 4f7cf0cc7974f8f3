import { createKalmonicNode, type KalmonicNode, type KalmonicNodeOptions } from './node.js';

export type TrackOptions = KalmonicNodeOptions & {
  /** A live context to run on, which is never closed. Without it, one is made and closed on disposal. */
  context?: AudioContext;
};

function checkTrack(track: MediaStreamTrack | undefined): asserts track {
  if (track?.kind !== 'audio') throw new TypeError('the input must be an audio MediaStreamTrack');
  if (track.readyState === 'ended') throw new Error('the input track has ended');
}

/** Microphone track → node → track. The output exists at once, and is silent until `ready` resolves. */
export class TrackPipe {
  readonly context: AudioContext;
  readonly stream: MediaStream;
  readonly track: MediaStreamTrack;
  /** If it rejects, the pipe has disposed of itself. */
  readonly ready: Promise<KalmonicNode>;

  private readonly ownsContext: boolean;
  private source?: MediaStreamAudioSourceNode;
  private node?: KalmonicNode;
  private disposed = false;

  constructor(input: MediaStreamTrack | undefined, { context, ...options }: TrackOptions) {
    checkTrack(input);
    if (context !== undefined && typeof context?.createMediaStreamDestination !== 'function') {
      throw new TypeError('context must be a live AudioContext');
    }
    this.ownsContext = !context;
    this.context = context ?? new AudioContext();
    const destination = this.context.createMediaStreamDestination();
    if (input.getSettings().channelCount === 1) destination.channelCount = 1;
    this.stream = destination.stream;
    [this.track] = this.stream.getAudioTracks();
    this.track.contentHint = input.contentHint;
    this.ready = this.start(input, destination, options);
  }

  /** Feeds the same output from another track. */
  replaceInput(input: MediaStreamTrack): void {
    if (this.disposed) throw new Error('This denoised track has been disposed');
    checkTrack(input);
    const source = this.context.createMediaStreamSource(new MediaStream([input]));
    if (this.node) source.connect(this.node);
    this.source?.disconnect();
    this.source = source;
    this.keepRunning();
  }

  /** Ends the output. The input belongs to the caller, and goes on. */
  dispose(): void {
    if (this.disposed) return;
    this.disposed = true;
    this.source?.disconnect();
    this.node?.dispose();
    this.track.stop();
    if (this.ownsContext && this.context.state !== 'closed') void this.context.close();
  }

  private async start(input: MediaStreamTrack, output: AudioNode, options: KalmonicNodeOptions): Promise<KalmonicNode> {
    try {
      if (this.ownsContext) this.context.onstatechange = () => this.keepRunning();
      this.replaceInput(input);
      const node = await createKalmonicNode(this.context, options);
      if (this.disposed) {
        node.dispose();
        throw new Error('This denoised track was disposed before it started');
      }
      this.source?.connect(node).connect(output);
      return (this.node = node);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** A phone call or a change of device suspends a context, and nobody else can reach this one to resume it. */
  private keepRunning(): void {
    if (!this.ownsContext || this.disposed || this.context.state === 'running') return;
    this.context.resume().catch(() => undefined); // It is refused during an interruption, and tried again after it.
  }
}
