import type { ParameterChanges } from '../../../worklet/parameters.js';
import type { AudioFile } from './audio-file.js';
import type { Job, Reply } from './clean.worker.js';

/** About 3 s at 48 kHz: few enough messages, and progress still moves. */
const BLOCK_FRAMES = 2 ** 17;

/** Cleans a file in a Worker, and resolves to a WAV file of the same rate, channels and length, lined up with it. */
export function clean(
  { buffer, samples }: AudioFile,
  parameters: ParameterChanges,
  onProgress: (share: number) => void,
  signal: AbortSignal,
): Promise<Blob> {
  const { sampleRate, numberOfChannels: channels, length } = buffer;
  const worker = new Worker(new URL('./clean.worker.ts', import.meta.url), { type: 'module' });
  let sent = 0;

  function sendBlock(): void {
    onProgress(sent / length);
    if (sent === length) return worker.postMessage(null);
    const frames = Math.min(BLOCK_FRAMES, length - sent);
    const block = Array.from({ length: channels }, () => new Float32Array(frames));
    block.forEach((array, channel) => buffer.copyFromChannel(array, channel, sent));
    sent += frames;
    worker.postMessage(block, { transfer: block.map((array) => array.buffer) });
  }

  return new Promise<Blob>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = ({ message }) => reject(new Error(message ?? 'The Worker could not be loaded.'));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data.type === 'more') sendBlock();
      else if (data.type === 'done') resolve(data.wav);
      else reject(new Error(data.cause));
    };
    worker.postMessage({ format: { sampleRate, channels, samples }, parameters } satisfies Job);
  }).finally(() => worker.terminate());
}
