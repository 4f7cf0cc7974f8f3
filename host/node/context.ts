/** Makes worklet nodes on native, standardized-audio-context and Tone.js contexts alike. */
import script from '#built/worklet';

/** The part of a Tone.js context that is used. */
export interface ToneContext {
  readonly rawContext: object;
  createAudioWorkletNode(name: string, options?: Partial<AudioWorkletNodeOptions>): AudioWorkletNode;
}

export type NodeMaker = (name: string, options: AudioWorkletNodeOptions) => AudioWorkletNode;

const loaded = new WeakMap<BaseAudioContext, Promise<void>>();

/** The context that owns the audio graph. A standardized-audio-context one has the same shape as a native one. */
export function graphOf(context: unknown): BaseAudioContext {
  const graph = ((context as ToneContext | undefined)?.rawContext ?? context) as BaseAudioContext | undefined;
  if (typeof graph?.sampleRate !== 'number' || !graph.destination) {
    throw new TypeError('context must be an audio context: native, standardized-audio-context or Tone.js');
  }
  if (!graph.audioWorklet) throw new Error('Kalmonic needs AudioWorklet, which only https and localhost pages have');
  return graph;
}

const isNative = (graph: object): boolean => graph instanceof BaseAudioContext;

async function addModule(graph: BaseAudioContext, workletUrl?: string | URL): Promise<void> {
  const url = String(workletUrl ?? URL.createObjectURL(new Blob([script], { type: 'text/javascript' })));
  try {
    await graph.audioWorklet.addModule(url);
  } catch (cause) {
    loaded.delete(graph);
    const advice = workletUrl
      ? `Check that workletUrl (${url}) serves kalmonic/worklet.js, and that the CSP allows it.`
      : 'If the CSP forbids blob: scripts, serve kalmonic/worklet.js and pass its address as workletUrl.';
    const caveat = isNative(graph) ? '' : ' standardized-audio-context and Tone.js always need blob: in the CSP.';
    throw new Error(`Kalmonic's worklet failed to load. ${advice}${caveat} ${String(cause)}`, { cause });
  } finally {
    if (!workletUrl) URL.revokeObjectURL(url);
  }
}

/** Loads the processor's script, once for each context. */
export async function loadWorklet(graph: BaseAudioContext, workletUrl?: string | URL): Promise<void> {
  if (!loaded.has(graph)) loaded.set(graph, addModule(graph, workletUrl));
  await loaded.get(graph);
}

/** Only a bare standardized-audio-context context loads that library. Tone.js has its own copy of it. */
export async function nodeMaker(context: object): Promise<NodeMaker> {
  if ('rawContext' in context) return (name, options) => (context as ToneContext).createAudioWorkletNode(name, options);
  if (isNative(context)) return (name, options) => new AudioWorkletNode(context as BaseAudioContext, name, options);
  const { AudioWorkletNode: Standardized, isAnyAudioContext } = await import('standardized-audio-context');
  if (!isAnyAudioContext(context)) {
    throw new TypeError('context comes from another copy of standardized-audio-context than the one Kalmonic imports');
  }
  return (name, options) => new (Standardized as unknown as typeof AudioWorkletNode)(context as never, name, options);
}
