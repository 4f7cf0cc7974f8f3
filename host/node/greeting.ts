import type { Greeting } from '../../worklet/protocol.js';

/**
 * Resolves to the denoiser's latency once a new node's processor has started. A processor that fails rejects
 * nothing by itself, and one on a closed context never answers, so both are watched for.
 */
export function greeting(node: AudioWorkletNode): Promise<number> {
  const { context, port } = node;
  let watchState: () => void;
  return new Promise<number>((resolve, reject) => {
    const fail = (cause: string): void => reject(new Error(`Kalmonic's processor failed to start: ${cause}`));
    watchState = () => context.state === 'closed' && fail('the context is closed');
    context.addEventListener('statechange', watchState);
    node.onprocessorerror = ({ message }) => fail(message);
    port.onmessage = ({ data }: MessageEvent<Greeting>) =>
      data.type === 'ready' ? resolve(data.denoiserLatency) : fail(data.cause);
    watchState();
  }).finally(() => {
    context.removeEventListener('statechange', watchState);
    node.onprocessorerror = port.onmessage = null;
  });
}
