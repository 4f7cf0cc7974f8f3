/** A processor's start, failure and release, for the node and the DAW plugin. */
import type { Delays } from '../../worklet/core.js';
import type { Greeting } from '../../worklet/protocol.js';

const NO_ROOM_ADVICE =
  'The page has no room for another instance: free those that it has done with, by dispose() on a node or destroy() on a plugin.';

/**
 * Resolves to the denoiser's delays once a new node's processor has started. A processor that fails rejects
 * nothing by itself, and one on a closed context never answers, so both are watched for. A browser does not say
 * why a constructor threw, and `thrownAdvice` stands in for that.
 */
export function whenReady(node: AudioWorkletNode, thrownAdvice = ''): Promise<Delays> {
  const { context, port } = node;
  let watchState: () => void;
  return new Promise<Delays>((resolve, reject) => {
    const fail = (cause: string, advice = ''): void =>
      reject(new Error(`Kalmonic's processor failed to start: ${cause}. ${advice}`.trim()));
    watchState = () => context.state === 'closed' && fail('the context is closed');
    context.addEventListener('statechange', watchState);
    node.onprocessorerror = ({ message }) => fail(message, thrownAdvice);
    port.onmessage = ({ data }: MessageEvent<Greeting>) =>
      data.type === 'ready' ? resolve(data.delays) : fail(data.cause, /memory/i.test(data.cause) ? NO_ROOM_ADVICE : '');
    watchState();
  }).finally(() => {
    context.removeEventListener('statechange', watchState);
    node.onprocessorerror = port.onmessage = null;
  });
}

/** Chromium names a native node's `processorerror` event `error`. This sends it under its standard name too. */
export function relayProcessorError(node: EventTarget): void {
  node.addEventListener('error', (event) =>
    node.dispatchEvent(new ErrorEvent('processorerror', { message: (event as ErrorEvent).message })),
  );
}

/**
 * Calls `release` when a context has rendered or closed. A browser keeps such a context's processors, and has room for
 * only about 125 WASM memories in a page. Returns the function that cancels this.
 */
export function whenFinished(context: BaseAudioContext, release: () => void): () => void {
  const types = ['statechange', 'complete'];
  const cancel = (): void => types.forEach((type) => context.removeEventListener(type, check));
  function check({ type }: Event): void {
    if (type !== 'complete' && context.state !== 'closed') return;
    cancel();
    release();
  }
  for (const type of types) context.addEventListener(type, check);
  return cancel;
}
