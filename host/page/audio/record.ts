import { AudioWorkletNode, type IAudioContext, type IAudioNode } from 'standardized-audio-context';
import type { Take } from './tap.worklet.js';
import tapUrl from './tap.worklet.js?worker&url';

const CHANNELS = 2;

const isMono = ([left, right]: Float32Array[]): boolean => left.every((sample, i) => sample === right[i]);

/**
 * Records several nodes in step, for `seconds` or until `stop` fires. It gives the channels of each node: one if all
 * were mono throughout, else two.
 */
export async function record(
  context: IAudioContext,
  nodes: IAudioNode<IAudioContext>[],
  seconds: number,
  stop: AbortSignal,
  onStart?: () => void,
): Promise<Float32Array[][]> {
  if (!AudioWorkletNode || !context.audioWorklet)
    throw new Error('This browser cannot record: it has no AudioWorklet.');
  await context.audioWorklet.addModule(tapUrl);
  const tap = new AudioWorkletNode(context, 'page-tap', {
    numberOfInputs: nodes.length,
    channelCount: CHANNELS,
    channelCountMode: 'explicit',
  });
  nodes.forEach((node, index) => node.connect(tap, 0, index));
  tap.connect(context.destination);

  const length = Math.round(seconds * context.sampleRate);
  const blank = nodes.map(() => Array.from({ length: CHANNELS }, () => new Float32Array(length)));
  const lent = blank.flat().map(({ buffer }) => buffer);
  tap.port.postMessage(blank, lent);
  onStart?.();
  const finish = (): void => tap.port.postMessage('finish');
  if (stop.aborted) finish();
  stop.addEventListener('abort', finish);

  let watchContext: () => void;
  const { tracks, frames } = await new Promise<Take>((resolve, reject) => {
    tap.port.onmessage = ({ data }) => resolve(data);
    watchContext = () => context.state === 'closed' && reject(new Error('The browser shut down the audio.'));
    context.addEventListener('statechange', watchContext);
    watchContext();
  }).finally(() => context.removeEventListener('statechange', watchContext));
  for (const node of nodes) node.disconnect(tap);
  tap.disconnect();
  tap.port.close();
  const taken = tracks.map((channels) => channels.map((channel) => channel.subarray(0, frames)));
  return taken.every(isMono) ? taken.map(([left]) => [left]) : taken;
}
