import { MicrophoneError, openMicrophone } from '../../node/index.js';
import { holdForCapture } from './audio-session.js';
import type { Source } from './source.js';

const UNPLUGGED = 'The microphone was unplugged or turned off. Plug it in again, or choose another.';
const MUTED = 'The system has muted the microphone, or given it to another app. Kalmonic goes on when it returns.';
const REPLACED = 'The chosen microphone is not connected, so the default one is in use.';

/** `show` returns a function that withdraws the notice. */
interface Notices {
  show(text: string): () => void;
}

const isMissing = (error: unknown): boolean => error instanceof MicrophoneError && error.reason === 'no-device';

/** The microphone with this ID, or the default one if that is empty or gone. `onOpen` gets its number of channels. */
export const microphoneSource = (deviceId: string, messages: Notices, onOpen: (channels: number) => void): Source =>
  holdForCapture(async ({ context, input }, onLost) => {
    let withdrawNotice: (() => void) | undefined;
    const stream = await openMicrophone(deviceId).catch(async (error) => {
      if (!deviceId || !isMissing(error)) throw error;
      const fallback = await openMicrophone();
      withdrawNotice = messages.show(REPLACED);
      return fallback;
    });
    const [track] = stream.getAudioTracks();
    const node = context.createMediaStreamSource(stream);
    node.connect(input);
    track.onended = () => onLost(Object.assign(new MicrophoneError('no-device'), { message: UNPLUGGED }));
    track.onmute = () => (withdrawNotice = messages.show(MUTED));
    track.onunmute = () => withdrawNotice?.();
    if (track.muted) withdrawNotice = messages.show(MUTED);
    onOpen(track.getSettings().channelCount ?? 1);
    return {
      stop() {
        track.onended = track.onmute = null;
        track.stop();
        node.disconnect();
        withdrawNotice?.();
      },
    };
  });
