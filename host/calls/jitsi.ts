import { createKalmonicNode } from '../node/create.js';
import { PipeManager, type Adapter } from './adapter.js';
import type { TrackOptions, TrackPipe } from '../node/track-pipe.js';

/** The part of a JitsiLocalTrack that is used. */
interface JitsiTrack {
  isAudioTrack(): boolean;
  getTrack?(): MediaStreamTrack | null;
}

export interface JitsiEffect extends Adapter {
  isEnabled(track: JitsiTrack): boolean;
  startEffect(stream: MediaStream): MediaStream;
  stopEffect(): void;
}

/**
 * One effect on any number of Jitsi's tracks. On a change of device it is started on the new track before it is stopped
 * on the old, while a preview is started last and stopped first, and `stopEffect` does not say which track is meant.
 * But Jitsi passes each track to `isEnabled`, and a track releases its output straight after `stopEffect`.
 *
 * Jitsi mutes whichever track it is sending, so the mute moves to the output and back again.
 */
class EffectPipes {
  readonly tracks = new Set<JitsiTrack>();
  /** The input of each pipe, oldest first. */
  private readonly inputs = new Map<TrackPipe, MediaStreamTrack>();

  constructor(private readonly pipes: PipeManager) {}

  start(input: MediaStreamTrack): MediaStream {
    for (const [pipe, used] of this.inputs) {
      if (used !== input) continue;
      input.enabled = pipe.track.enabled;
      this.end(pipe);
    }
    const pipe = this.pipes.startWithFallback(input);
    this.inputs.set(pipe, input);
    pipe.track.enabled = input.enabled;
    input.enabled = true;
    return pipe.stream;
  }

  stop(): void {
    const running = [...this.inputs];
    const isUnambiguous = running.length === 1 || !running.some(([pipe]) => this.isHeld(pipe));
    const candidates = isUnambiguous ? running.slice(0, 1) : running;
    for (const [pipe, input] of candidates) input.enabled = pipe.track.enabled;
    const settle = (): void => {
      for (const [pipe, input] of candidates) {
        if (!isUnambiguous && this.isHeld(pipe)) input.enabled = true;
        else this.end(pipe);
      }
    };
    if (isUnambiguous) settle();
    else queueMicrotask(settle);
    for (const track of this.tracks) if ('disposed' in track && track.disposed) this.tracks.delete(track);
  }

  private isHeld(pipe: TrackPipe): boolean {
    return [...this.tracks].some((track) => track.getTrack?.() === pipe.track);
  }

  private end(pipe: TrackPipe): void {
    // Jitsi leaves its handler on the output, and would report the microphone as stopped.
    Object.assign(pipe.stream, { oninactive: null });
    this.inputs.delete(pipe);
    this.pipes.stop((open) => open === pipe);
  }
}

/**
 * For `localTrack.setEffect` in lib-jitsi-meet. Jitsi starts an effect synchronously and cannot hear of a failure,
 * so a node is tried first, and this rejects where Kalmonic cannot run.
 */
export async function createJitsiEffect(options: TrackOptions = {}): Promise<JitsiEffect> {
  const pipes = new PipeManager(options);
  const trial = options.context ?? new OfflineAudioContext({ length: 1, sampleRate: 48000 });
  (await createKalmonicNode(trial, { workletUrl: options.workletUrl })).dispose();

  const effectPipes = new EffectPipes(pipes);
  return {
    ...pipes.adapter,
    isEnabled(track) {
      if (track.isAudioTrack()) effectPipes.tracks.add(track);
      return track.isAudioTrack();
    },
    startEffect: (stream) => effectPipes.start(stream.getAudioTracks()[0]),
    stopEffect: () => effectPipes.stop(),
  };
}
