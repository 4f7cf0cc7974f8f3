/** `kalmonic/calls`: a denoised track for WebRTC, by itself or through a calling SDK. */
import { checkOptions } from '../../worklet/validation.js';
import { checkLive, TrackPipe, type TrackOptions } from '../node/track-pipe.js';
import type { KalmonicNode } from '../node/node.js';

export { createJitsiEffect } from './jitsi.js';
export { createLiveKitProcessor } from './livekit.js';
export { createTwilioProcessor } from './twilio.js';
export type { TrackOptions };

export interface DenoisedTrack {
  /** The track to send. It stays the same when the input is replaced or ends. */
  readonly track: MediaStreamTrack;
  /** For parameters and readings. After its `processorerror` event, `track` carries the unprocessed input. */
  readonly node: KalmonicNode;
  /** Switches to another microphone, with no renegotiation. The old track is not stopped. */
  replaceInput(input: MediaStreamTrack): void;
  /** Ends `track` and frees everything that was made for it. The input is not stopped. */
  dispose(): void;
}

/** Turns a microphone's track, or an incoming one, into a denoised one. It rejects with an error that names the cause. */
export async function denoiseTrack(input: MediaStreamTrack, options: TrackOptions = {}): Promise<DenoisedTrack> {
  checkOptions(options);
  const pipe = new TrackPipe(checkLive(input), options);
  const node = await pipe.readyOrDisposed();
  return {
    track: pipe.track,
    node,
    replaceInput: (next) => pipe.replaceInput(checkLive(next)),
    dispose: () => pipe.dispose(),
  };
}
