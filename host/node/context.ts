/** Makes worklet nodes on native, standardized-audio-context and Tone.js contexts alike. */
import script from '#built/worklet';
import { addInlineModule, oncePerContext } from './loading.js';

/** The part of a Tone.js context that is used. */
export interface ToneContext {
  readonly rawContext: object;
  createAudioWorkletNode(name: string, options?: Partial<AudioWorkletNodeOptions>): AudioWorkletNode;
}

export type NodeMaker = (name: string, options: AudioWorkletNodeOptions) => AudioWorkletNode;

/** The context that owns the audio graph. A standardized-audio-context one has the same shape as a native one. */
export const baseContextOf = (context: unknown): BaseAudioContext =>
  ((context as ToneContext | undefined)?.rawContext ?? context) as BaseAudioContext;

/** Unlike `instanceof`, this also knows a native context from another frame. */
export const isNative = (graph: object): boolean => Symbol.toStringTag in graph;

export const loadWorklet = oncePerContext(async (graph, workletUrl?: string | URL) => {
  try {
    await (workletUrl ? graph.audioWorklet.addModule(String(workletUrl)) : addInlineModule(graph, script));
  } catch (cause) {
    const advice = workletUrl
      ? `Check that workletUrl (${workletUrl}) serves kalmonic/worklet.js, and that the CSP allows it.`
      : 'If the CSP forbids blob: scripts, serve kalmonic/worklet.js and pass its address as workletUrl.';
    const caveat = isNative(graph) ? '' : ' standardized-audio-context and Tone.js always need blob: in the CSP.';
    throw new Error(`Kalmonic's worklet failed to load. ${advice}${caveat} ${String(cause)}`, { cause });
  }
});

/** Only a bare standardized-audio-context context loads that library. Tone.js has its own copy of it. */
export async function nodeMaker(context: object): Promise<NodeMaker> {
  if ('rawContext' in context) return (name, options) => (context as ToneContext).createAudioWorkletNode(name, options);
  if (isNative(context)) return (name, options) => new AudioWorkletNode(context as BaseAudioContext, name, options);
  const { AudioWorkletNode: Standardized, isAnyAudioNode } = await import('standardized-audio-context');
  if (!isAnyAudioNode((context as BaseAudioContext).destination)) {
    throw new TypeError('context comes from another copy of standardized-audio-context than the one Kalmonic imports');
  }
  return (name, options) => new (Standardized as unknown as typeof AudioWorkletNode)(context as never, name, options);
}
