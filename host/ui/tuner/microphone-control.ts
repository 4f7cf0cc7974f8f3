import core from '#built/realtime-wasm';
import { wasmLoader } from '../../../worklet/wasm-loading.js';
import { openMicrophone } from '../../node/microphone.js';
import { startNode, type KalmonicNode } from '../../node/node.js';
import { button, h, setText } from '../dom.js';

const UNPLUGGED = 'The microphone was disconnected. Plug it in and start again.';
const INTERRUPTED = 'The system interrupted the sound. Start again.';
const CRASHED = 'The audio processor stopped unexpectedly. Start again.';

/** This node is private and stays in `tuner` mode, so it needs no weights for the voice network. */
const loadTuner = wasmLoader(core);

interface Host {
  workletUrl(): string | undefined;
  /** Called with the node once it is listening, and with none when it stops. */
  onNode(node: KalmonicNode | undefined): void;
}

/** The start button of a tuner that is on its own, with the microphone, context and node behind it. */
export class MicrophoneControl {
  private readonly toggle = button('', () => (this.session ? this.stop() : void this.start()));
  private readonly problem = h('p', { class: 'problem', role: 'alert' });
  readonly element = h('div', { class: 'field' }, this.toggle, this.problem);
  /** Aborting it releases whatever the present start has opened. */
  private session?: AbortController;

  constructor(private readonly host: Host) {
    this.describe('');
  }

  stop(problem = ''): void {
    this.session?.abort();
    this.session = undefined;
    this.describe(problem);
  }

  private async start(): Promise<void> {
    const { signal } = (this.session = new AbortController());
    this.describe('');
    try {
      await this.listen(signal);
    } catch (error) {
      if (!signal.aborted) this.stop((error as Error).message);
    }
  }

  private async listen(signal: AbortSignal): Promise<void> {
    // The user may stop while a step is under way; what that step opens is then released at once.
    const untilStopped = (release: () => void): void => {
      if (signal.aborted) release();
      signal.throwIfAborted();
      signal.addEventListener('abort', release);
    };
    // Made before the first wait, while the click still counts as permission to run audio.
    const context = new AudioContext();
    untilStopped(() => void context.close());
    const stream = await openMicrophone();
    const [track] = stream.getAudioTracks();
    untilStopped(() => track.stop());
    track.addEventListener('ended', () => this.stop(UNPLUGGED), { signal });
    const node = await startNode(context, { mode: 'tuner', workletUrl: this.host.workletUrl() }, loadTuner);
    untilStopped(() => {
      this.host.onNode(undefined);
      node.dispose();
    });
    node.addEventListener('processorerror', () => this.stop(CRASHED), { signal });
    context.createMediaStreamSource(stream).connect(node);
    this.host.onNode(node);
    await context.resume();
    context.addEventListener('statechange', () => context.state === 'running' || this.stop(INTERRUPTED), { signal });
  }

  private describe(problem: string): void {
    setText(this.toggle, this.session ? 'Stop listening' : 'Start tuning');
    this.toggle.classList.toggle('primary', !this.session);
    setText(this.problem, problem);
  }
}
