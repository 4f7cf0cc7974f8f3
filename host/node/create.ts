import type { IAudioWorkletNode, TContext } from 'standardized-audio-context';
import { loadWasm } from '../../worklet/wasm.js';
import type { ToneContext } from './context.js';
import { startNode, type KalmonicNode, type KalmonicNodeOptions } from './node.js';

/**
 * Makes a node on a live or offline context. It resolves once audio will be processed, and otherwise rejects with
 * an error that names the cause.
 */
export function createKalmonicNode(
  context: BaseAudioContext | ToneContext,
  options?: KalmonicNodeOptions,
): Promise<KalmonicNode>;
export function createKalmonicNode<Context extends TContext>(
  context: Context,
  options?: KalmonicNodeOptions,
): Promise<KalmonicNode<IAudioWorkletNode<Context>>>;
export function createKalmonicNode(context: object, options: KalmonicNodeOptions = {}): Promise<object> {
  return startNode(context, options, loadWasm);
}
