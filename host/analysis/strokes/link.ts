import { tunerPortOf } from '../../node/tuner-port.js';
import type { BackgroundReader } from './background-reader.js';
import { StrokeAnalyser, type ReadStrings, type StrokeHandlers } from './stroke-analyser.js';

interface Handlers extends StrokeHandlers {
  /** The reader could not be loaded or run, and nothing more will come. */
  onFailure?(): void;
}

/**
 * Reads the strokes in a node's sound, with a reader that is downloaded now. Returns the function that ends this, or
 * nothing if the node cannot pass its sound on.
 */
export function linkStrokes(
  node: object | null | undefined,
  handlers: Handlers,
  mayUseBlobs = true,
): (() => void) | undefined {
  const port = tunerPortOf(node);
  if (!port) return undefined;
  const reader: Promise<BackgroundReader> = import('./background-reader.js').then(({ BackgroundReader }) =>
    BackgroundReader.start(mayUseBlobs),
  );
  const read: ReadStrings = async (...request) => (await reader).read(...request);
  let isLinked = true;
  const analyser = new StrokeAnalyser(port.sampleRate, read, {
    ...handlers,
    onReading: (reading) => isLinked && handlers.onReading(reading),
  });
  const stopListening = port.listen((chunk) => void analyser.append(chunk).catch(fail));
  reader.catch(fail);

  function unlink(): void {
    isLinked = false;
    stopListening();
    reader.then((started) => started.stop(), fail);
  }

  function fail(): void {
    if (!isLinked) return;
    unlink();
    handlers.onFailure?.();
  }

  return unlink;
}
