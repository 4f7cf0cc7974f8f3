/** `kalmonic/calls`: a denoised microphone track for WebRTC, by itself or through a calling SDK. */
import { checkOptions } from '../../worklet/validation.js';
import type { KalmonicNode } from './node.js';
import { TrackPipe, type TrackOptions } from './track-pipe.js';

export { createJitsiEffect, createLiveKitProcessor, createTwilioProcessor } from './call-adapters.js';
export type { TrackOptions };

export interface DenoisedTrack {
  /** The track to send. It stays the same when the input is replaced or ends. */
  readonly track: MediaStreamTrack;
  /** For parameters and readings. */
  readonly node: KalmonicNode;
  /** Switches to another microphone, with no renegotiation. The old track is not stopped. */
  replaceInput(input: MediaStreamTrack): void;
  /** Ends `track` and frees everything that was made for it. The input is not stopped. */
  dispose(): void;
}

/** Turns a microphone track into a denoised one, or rejects with an error that names the cause. */
export async function denoiseTrack(input: MediaStreamTrack, options: TrackOptions = {}): Promise<DenoisedTrack> {
  checkOptions(options);
  const pipe = new TrackPipe(input, options);
  return {
    track: pipe.track,
    node: await pipe.ready,
    replaceInput: (next) => pipe.replaceInput(next),
    dispose: () => pipe.dispose(),
  };
}
