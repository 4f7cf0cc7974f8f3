import { PipeManager, type Adapter } from './adapter.js';
import type { TrackOptions, TrackPipe } from '../node/track-pipe.js';

interface LiveKitInput {
  /** It has ended if LiveKit stopped it in order to mute. A live one then follows through `restart`. */
  track: MediaStreamTrack;
  /** Some releases pass none to `restart`. */
  audioContext?: AudioContext;
}

export interface LiveKitProcessor extends Adapter {
  readonly name: string;
  readonly processedTrack?: MediaStreamTrack;
  init(input: LiveKitInput): Promise<void>;
  restart(input: LiveKitInput): Promise<void>;
  destroy(): Promise<void>;
}

/** For `localAudioTrack.setProcessor` in livekit-client. It runs on LiveKit's context, and never closes it. */
export function createLiveKitProcessor(options: TrackOptions = {}): LiveKitProcessor {
  const pipes = new PipeManager(options);
  let pipe: TrackPipe | undefined;

  /** LiveKit's context may date from before the page could start sound. An open microphone allows that now. */
  const wake = (): void => {
    if (!options.context && pipe?.context.state === 'suspended') pipe.context.resume().catch(() => undefined);
  };
  const init = async ({ track, audioContext }: LiveKitInput): Promise<void> => {
    pipes.stop();
    pipe = undefined;
    const started = await pipes.start(track, audioContext);
    if (!started.disposed) pipe = started;
    wake();
  };
  /** The old pipe plays on until the new one can take over. */
  const rebuild = async ({ track, audioContext }: LiveKitInput): Promise<void> => {
    const next = pipes.startWithFallback(track, audioContext);
    await Promise.allSettled([next.ready]);
    if (next.disposed) return;
    pipes.stop((open) => open === pipe);
    pipe = next;
  };
  return {
    ...pipes.adapter,
    name: 'kalmonic',
    get processedTrack() {
      return pipe?.track;
    },
    init,
    async restart(input) {
      if (!pipe) return init(input);
      const { context, track, failed } = pipe;
      const moves = (pipes.contextFor(input.audioContext) ?? context) !== context;
      if (moves || failed || track.readyState === 'ended' || context.state === 'closed') await rebuild(input);
      else pipe.replaceInput(input.track);
      wake();
    },
    async destroy() {
      pipes.stop();
      pipe = undefined;
    },
  };
}
