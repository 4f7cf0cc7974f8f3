/** What the adapters for calling SDKs share. None of the SDKs is imported. */
import { DEFAULTS, type KalmonicParameters, type ParameterChanges } from '../../worklet/parameters.js';
import type { Command } from '../../worklet/protocol.js';
import { decodeReading, type Reading } from '../../worklet/reading.js';
import { checkOptions, withChanges } from '../../worklet/validation.js';
import type { Emitter, SpeechEnd, SpeechStart } from '../speech/events.js';
import { Reporter } from './reporter.js';
import { isUsable, TrackPipe, type TrackOptions } from '../node/track-pipe.js';

/** Times are on the clock of the context that the node runs on. */
interface AdapterEvents {
  /** About 50 a second, while a track is being processed. */
  reading: CustomEvent<Reading>;
  speechstart: CustomEvent<SpeechStart>;
  speechend: CustomEvent<SpeechEnd>;
  /** Denoising has failed, and the call goes on with the unprocessed sound. */
  processorerror: ErrorEvent;
}

export interface Adapter extends Emitter<AdapterEvents> {
  /** Changes any parameters, now and for every later track. If one is bad, it throws and changes none. */
  set(changes: ParameterChanges): void;
}

/** An SDK starts and stops its processor at will, so the settings and the listeners outlive each pipe. */
export class PipeManager {
  private readonly open = new Map<TrackPipe, (() => void) | undefined>();
  private readonly events = new EventTarget();
  private readonly reporter = new Reporter(this.events);
  private readonly setup: Pick<TrackOptions, 'context' | 'workletUrl'>;
  private settings: KalmonicParameters;
  /** The events that have ever had a listener. Readings never stop once started, since that would cut a turn short. */
  private readonly wanted = new Set<keyof AdapterEvents>();

  readonly adapter: Adapter = {
    set: (changes) => {
      this.settings = withChanges(this.settings, changes);
      this.update();
    },
    addEventListener: (type, listener, options) => {
      this.events.addEventListener(type, listener as EventListener, options);
      if (type === 'processorerror' || this.wanted.has(type)) return;
      this.wanted.add(type);
      this.update();
    },
    removeEventListener: (type, listener, options) =>
      this.events.removeEventListener(type, listener as EventListener, options),
  };

  constructor(options: TrackOptions) {
    checkOptions(options);
    const { context, workletUrl, ...changes } = options;
    this.setup = { context, workletUrl };
    this.settings = withChanges(DEFAULTS, changes);
  }

  /** The caller's context, else the SDK's if it will do. Undefined leaves a pipe to make its own. */
  contextFor(offered: AudioContext | undefined): AudioContext | undefined {
    return this.setup.context ?? (offered && isUsable(offered) ? offered : undefined);
  }

  /** Resolves once audio is being denoised. If that fails it rejects, and the SDK keeps the track that it had. */
  async start(input: MediaStreamTrack | undefined, offered?: AudioContext): Promise<TrackPipe> {
    const pipe = this.create(input, offered);
    await pipe.ready.catch((error: unknown) => {
      if (pipe.disposed) return;
      this.stop((open) => open === pipe);
      throw error;
    });
    return pipe;
  }

  /** For where the SDK has no track to go back to: a failure is reported, and the sound passes unprocessed. */
  startWithFallback(input: MediaStreamTrack | undefined, offered?: AudioContext): TrackPipe {
    const pipe = this.create(input, offered);
    pipe.ready.catch((error: Error) => {
      if (pipe.disposed) return;
      reportError(error);
      this.announce(error.message);
    });
    return pipe;
  }

  stop(which: (pipe: TrackPipe) => boolean = () => true): void {
    for (const pipe of [...this.open.keys()].filter(which)) {
      this.open.delete(pipe);
      pipe.dispose();
      this.reporter.end(pipe);
    }
  }

  private create(input: MediaStreamTrack | undefined, offered: AudioContext | undefined): TrackPipe {
    const pipe = new TrackPipe(input, { ...this.settings, ...this.setup, context: this.contextFor(offered) });
    this.open.set(pipe, undefined);
    pipe.ready.then(
      (node) => {
        if (pipe.disposed) return;
        // A listener for the node's own `reading` event would start the pitch tracker, which turns do not need.
        node.port.addEventListener('message', ({ data }: MessageEvent<Float64Array>) => {
          if (!pipe.disposed) this.reporter.report(pipe, decodeReading(data));
        });
        const update = (): void => {
          node.set(this.settings);
          const { wanted } = this;
          const command: Command = { type: 'readings', on: wanted.size > 0, withPitch: wanted.has('reading') };
          node.port.postMessage(command);
        };
        node.addEventListener('processorerror', ({ message }) => {
          this.reporter.end(pipe);
          this.announce(message);
        });
        this.open.set(pipe, update);
        update();
      },
      () => undefined,
    );
    return pipe;
  }

  private update(): void {
    for (const update of this.open.values()) update?.();
  }

  private announce(message: string): void {
    this.events.dispatchEvent(new ErrorEvent('processorerror', { message }));
  }
}
