import { PipeManager, type Adapter } from './adapter.js';
import type { TrackOptions } from '../node/track-pipe.js';

export interface TwilioProcessor extends Adapter {
  createProcessedStream(stream: MediaStream): Promise<MediaStream>;
  destroyProcessedStream(processedStream: MediaStream): Promise<void>;
}

/** For `device.audio.addProcessor` in Twilio's Voice SDK, on the microphone or on the other party's voice. */
export function createTwilioProcessor(options: TrackOptions = {}): TwilioProcessor {
  const pipes = new PipeManager(options);
  return {
    ...pipes.adapter,
    async createProcessedStream(stream) {
      return (await pipes.start(stream.getAudioTracks()[0])).stream;
    },
    async destroyProcessedStream(processedStream) {
      pipes.stop((pipe) => pipe.stream === processedStream);
    },
  };
}
