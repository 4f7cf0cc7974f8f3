// The two ways in which a source reaches a node that reports its output.
import { shown } from '../../worklet/validation.js';
import { loadWasm } from '../../worklet/wasm.js';
import { checkLive, TrackPipe, type TrackOptions } from '../node/track-pipe.js';
import { startNode, type KalmonicNode, type KalmonicNodeOptions } from '../node/node.js';

/** The part of a native or a standardized-audio-context node that is used. */
export interface SourceNode {
  readonly context: object;
  connect(destination: never): unknown;
  disconnect(destination: never): void;
}

export type SpeechSource = MediaStreamTrack | MediaStream | SourceNode;

export interface Input {
  readonly node: KalmonicNode;
  replace(source: SpeechSource): void;
  dispose(): void;
}

const startTapped = (context: object, options: KalmonicNodeOptions): Promise<KalmonicNode> =>
  startNode(context, options, loadWasm, true);

const isNode = (source: unknown): source is SourceNode => typeof (source as SourceNode)?.connect === 'function';

function trackOf(source: SpeechSource): MediaStreamTrack {
  if (typeof (source as MediaStream)?.getAudioTracks === 'function') {
    const [track] = (source as MediaStream).getAudioTracks();
    if (!track) throw new TypeError('the stream has no audio track');
    return checkLive(track);
  }
  if (isNode(source)) throw new TypeError('a track or a stream can be replaced only by a track or a stream');
  if (typeof (source as MediaStreamTrack)?.kind === 'string') return checkLive(source as MediaStreamTrack);
  throw new TypeError(`source must be an audio track, a stream or an audio node, not ${shown(source)}`);
}

async function fromTrack(source: SpeechSource, options: TrackOptions): Promise<Input> {
  const pipe = new TrackPipe(trackOf(source), options, startTapped);
  return {
    node: await pipe.readyOrDisposed(),
    replace: (next) => pipe.replaceInput(trackOf(next)),
    dispose: () => pipe.dispose(),
  };
}

async function fromNode(source: SourceNode, { context: given, ...options }: TrackOptions): Promise<Input> {
  const { context } = source;
  if (given && given !== context) throw new TypeError('context must be left out, or be that of the source node');
  const node = await startTapped(context, options);
  const release = (): void => {
    try {
      source.disconnect(node as never);
    } catch {
      // Its owner has disconnected it already.
    }
  };
  try {
    source.connect(node as never);
  } catch (error) {
    node.dispose();
    throw error;
  }
  return {
    node,
    replace(next) {
      if (!isNode(next) || next.context !== context) {
        throw new TypeError('an audio node can be replaced only by a node of the same context');
      }
      next.connect(node as never);
      if (next !== source) release();
      source = next;
    },
    dispose() {
      release();
      node.dispose();
    },
  };
}

export const openInput = (source: SpeechSource, options: TrackOptions): Promise<Input> =>
  isNode(source) ? fromNode(source, options) : fromTrack(source, options);
