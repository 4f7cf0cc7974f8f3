/** What the node and the DAW plugin both need in order to start. */
import { checkSampleRate } from '../../worklet/validation.js';

/** Every channel arrives as it is. The browser's own mix to stereo would drop some. */
export const CHANNEL_LAYOUT: AudioWorkletNodeOptions = {
  channelCountMode: 'max',
  outputChannelCount: [2],
};

/** Throws, naming the cause, unless a processor could run on this context. */
export function checkContext(context: BaseAudioContext | undefined): void {
  if (typeof context?.sampleRate !== 'number' || !context.destination) {
    throw new TypeError('context must be an audio context: native, standardized-audio-context or Tone.js');
  }
  if (!context.audioWorklet) throw new Error('Kalmonic needs AudioWorklet, which only https and localhost pages have');
  if (context.state === 'closed') throw new Error('Kalmonic cannot start: the context is closed');
  checkSampleRate("the context's sampleRate", context.sampleRate);
}

/** Loads a worklet script from its text, which needs no bundler set-up and no file to be served. */
export async function addInlineModule(context: BaseAudioContext, script: string): Promise<void> {
  const url = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  try {
    await context.audioWorklet.addModule(url);
  } finally {
    URL.revokeObjectURL(url);
  }
}

type Loader<Rest extends unknown[]> = (context: BaseAudioContext, ...rest: Rest) => Promise<void>;

/** Runs `load` once for each context, and again only after it has failed. */
export function oncePerContext<Rest extends unknown[]>(load: Loader<Rest>): Loader<Rest> {
  const loads = new WeakMap<BaseAudioContext, Promise<void>>();
  return async (context, ...rest) => {
    const loading = loads.get(context) ?? load(context, ...rest);
    loads.set(context, loading);
    await loading.catch((error: unknown) => {
      loads.delete(context);
      throw error;
    });
  };
}
