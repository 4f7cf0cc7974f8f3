import { button, h, setText } from '../../ui/dom.js';
import { formatTime } from '../../ui/format.js';
import { COLUMNS } from '../audio/envelope.js';
import type { Progress } from '../audio/file.worker.js';
import { Plotter } from '../shell/plotter.js';
import type { Sources } from '../shell/sources.js';

/** Heights go as this power of the level, or noise 30 dB down would be too thin to see. */
const HEIGHT_POWER = 0.5;
const FILL = 0.95;
/** An arrow key moves this far, or a twentieth of a shorter file. */
const STEP_SECONDS = 5;
const STEP_KEYS: Record<string, number> = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };
const COLUMN_NUMBERS = Array.from({ length: COLUMNS }, (_, column) => column);

/** The chosen file, before over after, with a playhead that seeks. */
export class Waveform {
  readonly element: HTMLElement;
  private readonly plotter = new Plotter('Waveform, before over after', (paint) => ({
    padding: [0, 0, 0, 0],
    axes: [{ show: false }, { show: false }],
    scales: { x: { time: false }, y: { range: [-2, 2] } },
    series: [
      {},
      ...[1, 1, -1, -1].map((middle) => {
        const color = paint(middle > 0 ? 'muted' : 'accent');
        return { stroke: color, fill: color, fillTo: middle, width: 0.5, points: { show: false } };
      }),
    ],
  }));
  private readonly playhead = h('input', { type: 'range', class: 'overlay', step: 'any', 'aria-label': 'Position' });
  private readonly play = button('', () => this.toggle(), { class: 'transport pauses' });
  private readonly clock = h('span', { class: 'hint' });
  private drawn: Progress['peaks'] | null = null;

  constructor(private readonly sources: Sources) {
    const [before, after] = ['Before', 'After'].map((side) => h('span', { class: `caption side ${side}` }, side));
    const picture = h('div', { class: 'waveform' }, this.plotter.element, before, after, this.playhead);
    this.element = h('div', { class: 'field' }, picture, h('div', { class: 'row' }, this.play, this.clock));
    this.playhead.addEventListener('input', () => this.seek(this.playhead.valueAsNumber));
    this.playhead.addEventListener('keydown', (event) => {
      const step = STEP_KEYS[event.key] * Math.min(STEP_SECONDS, this.seconds / 20);
      if (event.key === ' ') this.toggle();
      else if (step) this.seek(this.playhead.valueAsNumber + step);
      else return;
      event.preventDefault();
    });
  }

  private get seconds(): number {
    const file = this.sources.filePlayer?.file;
    return file ? file.frames / file.format.sampleRate : 0;
  }

  private get playing(): boolean {
    return this.sources.active && this.sources.kind === 'file';
  }

  show(peaks: Progress['peaks']): void {
    setText(this.play, this.playing ? 'Pause' : 'Play');
    this.play.classList.toggle('primary', !this.playing);
    this.follow();
    if (peaks === this.drawn) return;
    this.drawn = peaks;
    const [before, after] = peaks ?? [new Float32Array(COLUMNS), new Float32Array(COLUMNS)];
    const top = Math.max(...before, Number.MIN_VALUE);
    const edges = (side: Float32Array, middle: number): Float32Array[] =>
      [FILL, -FILL].map((reach) => side.map((peak) => middle + reach * Math.min(1, peak / top) ** HEIGHT_POWER));
    this.plotter.show([COLUMN_NUMBERS, ...edges(before, 1), ...edges(after, -1)]);
  }

  /** Moves the playhead to the player's position. */
  follow(): void {
    const position = this.sources.filePlayer?.position ?? 0;
    const [now, whole] = [position, Math.round(this.seconds)].map(formatTime);
    Object.assign(this.playhead, { max: this.seconds, valueAsNumber: position, ariaValueText: `${now} of ${whole}` });
    setText(this.clock, `${now} / ${whole}`);
  }

  private toggle(): void {
    if (this.playing) this.sources.stop();
    else void this.sources.play('file');
  }

  private seek(seconds: number): void {
    if (this.sources.filePlayer) this.sources.filePlayer.position = Math.max(0, Math.min(this.seconds, seconds));
    this.follow();
  }
}
