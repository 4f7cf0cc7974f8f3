import { cut } from '../../audio/format.js';
import { button, h, setText } from '../../ui/dom.js';
import { record } from '../audio/record.js';
import { sampleFormat, wavBlob } from '../audio/wav-blob.js';
import type { Graph, Shell } from '../view.js';
import { ClipPlayer } from './clip-player.js';

const LONGEST_SECONDS = 60;
const CLOCK_INTERVAL_MS = 250;

/** Records the input and the output together, lined up, to play back or save. */
export class Recorder {
  readonly element: HTMLElement;
  private readonly toggle = button('', () => (this.take ? this.take.abort() : void this.record()), { class: 'record' });
  private readonly status = h('p', { class: 'hint' });
  private readonly players = { before: new ClipPlayer('Before'), after: new ClipPlayer('After') };
  private graph?: Graph;
  private take?: AbortController;

  constructor(
    private readonly shell: Shell,
    private readonly onStart: () => void,
  ) {
    const { before, after } = this.players;
    takeOver(before.audio, after.audio);
    takeOver(after.audio, before.audio);
    this.element = h(
      'section',
      { class: 'card recorder', 'aria-label': 'Recording' },
      h('div', { class: 'row' }, this.toggle, this.status),
      before.element,
      after.element,
    );
    this.refresh();
  }

  /** Takes the graph while sound flows. Losing it ends a recording, and keeps what there is. */
  attach(graph?: Graph): void {
    this.graph = graph;
    this.take?.abort();
    this.refresh();
  }

  pause(): void {
    for (const { audio } of Object.values(this.players)) audio.pause();
  }

  private async record(): Promise<void> {
    if (!this.graph) return;
    const { context, input, node } = this.graph;
    const { sampleRate, currentTime: startTime } = context;
    const { latencySamples } = node;
    this.take = new AbortController();
    this.pause();
    this.onStart();
    this.refresh();
    const clock = setInterval(() => this.refresh(context.currentTime - startTime), CLOCK_INTERVAL_MS);
    try {
      const [dry, wet] = await record(context, [input, node], LONGEST_SECONDS, this.take.signal);
      const frames = dry[0].length - latencySamples;
      if (frames <= 0) return;
      const format = { sampleRate, channels: dry.length, samples: sampleFormat(24) };
      this.players.before.load(await wavBlob([cut(dry, 0, frames)], format), 'kalmonic-before.wav');
      this.players.after.load(await wavBlob([cut(wet, latencySamples)], format), 'kalmonic-after.wav');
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
    const idle = `${this.graph ? 'Record' : 'Press Start, then record'} a before-and-after pair to play back or save.`;
    setText(this.status, this.take ? `Recording: ${Math.floor(seconds)} of at most ${LONGEST_SECONDS} s` : idle);
  }
}

/** Playing one side while the other plays picks up at the same moment, for a direct comparison. */
function takeOver(audio: HTMLAudioElement, other: HTMLAudioElement): void {
  audio.addEventListener('play', () => {
    if (other.paused) return;
    other.pause();
    audio.currentTime = other.currentTime;
  });
}
