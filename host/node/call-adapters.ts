/** The shapes that calling SDKs ask for, each over `TrackPipe`. None of the SDKs is imported. */
import { DEFAULTS, type KalmonicParameters, type ParameterChanges } from '../../worklet/parameters.js';
import { checkOptions, withChanges } from '../../worklet/validation.js';
import { createKalmonicNode } from './node.js';
import { TrackPipe, type TrackOptions } from './track-pipe.js';

export interface Adjustable {
  /** Changes any parameters, now and for every later track. If one is bad, it throws and changes none. */
  set(changes: ParameterChanges): void;
}

/** An SDK starts and stops its processor at will, so the settings outlive each pipe. */
class Pipes {
  private readonly open = new Map<TrackPipe, (() => void) | undefined>();
  private readonly setup: Pick<TrackOptions, 'context' | 'workletUrl'>;
  private settings: KalmonicParameters;

  constructor(options: TrackOptions) {
    checkOptions(options);
    const { context, workletUrl, ...changes } = options;
    this.setup = { context, workletUrl };
    this.settings = withChanges(DEFAULTS, changes);
  }

  readonly set = (changes: ParameterChanges): void => {
    this.settings = withChanges(this.settings, changes);
    for (const update of this.open.values()) update?.();
  };

  start(input: MediaStreamTrack | undefined, offered?: AudioContext): TrackPipe {
    const pipe = new TrackPipe(input, { ...this.settings, ...this.setup, context: this.setup.context ?? offered });
    this.open.set(pipe, undefined);
    pipe.ready.then(
      (node) => {
        if (!this.open.has(pipe)) return;
        this.open.set(pipe, () => node.set(this.settings));
        node.set(this.settings);
      },
      () => this.open.delete(pipe),
    );
    return pipe;
  }

  stop(which: (pipe: TrackPipe) => boolean = () => true): void {
    for (const pipe of [...this.open.keys()].filter(which)) {
      this.open.delete(pipe);
      pipe.dispose();
    }
  }
}

interface LiveKitInput {
  track: MediaStreamTrack;
  audioContext?: AudioContext;
}

export interface LiveKitProcessor extends Adjustable {
  readonly name: string;
  readonly processedTrack?: MediaStreamTrack;
  init(input: LiveKitInput): Promise<void>;
  restart(input: LiveKitInput): Promise<void>;
  destroy(): Promise<void>;
}

/** For `localAudioTrack.setProcessor` in livekit-client. It runs on LiveKit's context, and never closes it. */
export function createLiveKitProcessor(options: TrackOptions = {}): LiveKitProcessor {
  const pipes = new Pipes(options);
  let pipe: TrackPipe | undefined;
  const init = async ({ track, audioContext }: LiveKitInput): Promise<void> => {
    pipes.stop();
    pipe = pipes.start(track, audioContext);
    await pipe.ready;
  };
  return {
    name: 'kalmonic',
    set: pipes.set,
    get processedTrack() {
      return pipe?.track;
    },
    init,
    // Some releases pass no context here, so the pipe keeps its own for as long as that works.
    async restart(input) {
      if (pipe?.track.readyState === 'live' && pipe.context.state !== 'closed') pipe.replaceInput(input.track);
      else await init(input);
    },
    async destroy() {
      pipes.stop();
      pipe = undefined;
    },
  };
}

export interface JitsiEffect extends Adjustable {
  isEnabled(track: { isAudioTrack(): boolean }): boolean;
  startEffect(stream: MediaStream): MediaStream;
  stopEffect(): void;
}

/**
 * For `localTrack.setEffect` in lib-jitsi-meet. Jitsi starts an effect synchronously and cannot hear of a failure,
 * so a node is tried first, and this rejects where Kalmonic cannot run.
 */
export async function createJitsiEffect(options: TrackOptions = {}): Promise<JitsiEffect> {
  const pipes = new Pipes(options);
  const trial = options.context ?? new OfflineAudioContext({ length: 1, sampleRate: 48000 });
  (await createKalmonicNode(trial, { workletUrl: options.workletUrl })).dispose();

  // Jitsi mutes whichever track it is sending, so the mute moves to the output and back again.
  let tracks: { input: MediaStreamTrack; output: MediaStreamTrack } | undefined;
  const stopEffect = (): void => {
    if (tracks) tracks.input.enabled = tracks.output.enabled;
    tracks = undefined;
    pipes.stop();
  };
  return {
    set: pipes.set,
    isEnabled: (track) => track.isAudioTrack(),
    startEffect(stream) {
      stopEffect();
      const [input] = stream.getAudioTracks();
      const pipe = pipes.start(input);
      tracks = { input, output: pipe.track };
      pipe.track.enabled = input.enabled;
      input.enabled = true;
      pipe.ready.catch((error) => tracks?.output === pipe.track && reportError(error));
      return pipe.stream;
    },
    stopEffect,
  };
}

export interface TwilioProcessor extends Adjustable {
  createProcessedStream(stream: MediaStream): Promise<MediaStream>;
  destroyProcessedStream(processedStream: MediaStream): Promise<void>;
}

/** For `device.audio.addProcessor` in Twilio's Voice SDK. */
export function createTwilioProcessor(options: TrackOptions = {}): TwilioProcessor {
  const pipes = new Pipes(options);
  return {
    set: pipes.set,
    async createProcessedStream(stream) {
      const pipe = pipes.start(stream.getAudioTracks()[0]);
      await pipe.ready;
      return pipe.stream;
    },
    async destroyProcessedStream(processedStream) {
      pipes.stop((pipe) => pipe.stream === processedStream);
    },
  };
}
