import { button, h, setText } from '../../ui/dom.js';
import { record } from '../audio/record.js';
import { sampleFormat, wavBlob } from '../audio/wav-blob.js';
import type { Graph, Shell } from '../shell/view-api.js';

const LONGEST_SECONDS = 60;
const CLOCK_INTERVAL_MS = 250;

/** Records the input as it is. The recording joins the files, paused, to be compared, cleaned and saved like any other. */
export class Recorder {
  readonly element: HTMLElement;
  private readonly toggle = button('', () => (this.take ? this.take.abort() : void this.record()), { class: 'record' });
  private readonly status = h('p', { class: 'hint' });
  private graph?: Graph;
  private take?: AbortController;
  private count = 0;

  constructor(
    private readonly shell: Shell,
    private readonly onOpen: () => void,
  ) {
    this.element = h('section', { class: 'card row recorder', 'aria-label': 'Recording' }, this.toggle, this.status);
    addEventListener('beforeunload', (event) => this.take && event.preventDefault());
    this.refresh();
  }

  /** Takes the graph while sound flows. Losing it ends a recording, and keeps what there is. */
  attach(graph?: Graph): void {
    this.graph = graph;
    this.take?.abort();
    this.refresh();
  }

  private async record(): Promise<void> {
    if (!this.graph) return;
    const { context, input } = this.graph;
    const { sampleRate } = context;
    let startTime = Infinity;
    const { sources } = this.shell;
    this.take = new AbortController();
    this.refresh();
    const clock = setInterval(() => this.refresh(Math.max(0, context.currentTime - startTime)), CLOCK_INTERVAL_MS);
    try {
      const [channels] = await record(context, [input], LONGEST_SECONDS, this.take.signal, () => {
        startTime = context.currentTime;
      });
      const frames = channels[0].length;
      if (frames === 0) return;
      const format = { sampleRate, channels: channels.length, samples: sampleFormat(24) };
      const sound = await wavBlob([channels], format);
      const name = `Recording ${++this.count}.wav`;
      const file = { name, original: sound, sound, decoder: 'pcm', format, frames, isRecording: true } as const;
      sources.add(file);
      // A recording that was cut short by a fault, or by a change of source, is kept quietly.
      if (!this.graph || sources.kind !== 'microphone') return;
      sources.cueFile(file);
      this.onOpen();
    } catch (error) {
      this.shell.report(`The recording failed. ${(error as Error).message}`);
    } finally {
      clearInterval(clock);
      this.take = undefined;
      this.refresh();
    }
  }

  private refresh(seconds = 0): void {
    this.toggle.disabled = !this.graph;
    this.toggle.classList.toggle('recording', this.take !== undefined);
    setText(this.toggle, this.take ? 'Finish recording' : 'Record');
    const idle = 'Record yourself, then hear it before and after. It needs no headphones.';
    setText(this.status, this.take ? `Recording: ${Math.floor(seconds)} of at most ${LONGEST_SECONDS} s` : idle);
  }
}
