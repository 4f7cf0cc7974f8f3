import type { IAnalyserNode, IAudioContext, IAudioNode } from 'standardized-audio-context';
import type { Reading } from '../../../worklet/reading.js';
import { h } from '../../ui/dom.js';
import { define, KalmonicElement } from '../../ui/element.js';
import { css } from '../../ui/styles.js';
import { Surface } from '../../ui/surface.js';
import { heightOf, SILENCE_COLOR, SpectrumImage } from './spectrum-image.js';
import { TurnMarks } from './turn-marks.js';

const SECONDS = 8;
const COLUMNS_PER_SECOND = 50;
const COLUMNS = SECONDS * COLUMNS_PER_SECOND;
/** A longer gap between readings means that the page was hidden or stalled, and is not filled in. */
const LONGEST_GAP_COLUMNS = 10;
/** Long enough to resolve the harmonics of a low voice. */
const WINDOW_SECONDS = 0.045;
const LEVEL_RANGE = { minDecibels: -105, maxDecibels: -30 };
const TICKS_HZ = [100, 300, 1000, 3000, 8000];
const TRACK_COLOR = '#ffb547';
/** A greater step between two columns is a new note, not a glide. */
const LEAP_RATIO = 1.15;
const TURN_COLOR = '#5ddc8c';
/** In CSS pixels. */
const TURN_HEIGHT = 6;

const STYLES = css`
  :host {
    position: relative;
    overflow: hidden;
    border-radius: var(--control-radius);
    background: ${SILENCE_COLOR};
    forced-color-adjust: none;
  }
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }
  span {
    position: absolute;
    padding: 0 0.375rem;
    border-radius: 0.25rem;
    background: ${SILENCE_COLOR}d0;
    color: #c9d2e0;
    font-size: 0.6875rem;
  }
  .tick {
    left: 0.375rem;
    translate: 0 50%;
  }
  .title {
    top: 0.5rem;
    right: 0.5rem;
    padding: 0.125rem 0.5rem;
    color: #fff;
    font-size: 0.8125rem;
    font-weight: 600;
  }
  .legend {
    right: 0.5rem;
    bottom: ${String(2 * TURN_HEIGHT)}px;
    color: ${TURN_COLOR};
  }
`;

/** The last seconds of a node's sound, with the pitch drawn on top. With reduced motion it sweeps, and does not scroll. */
export class Spectrogram extends KalmonicElement {
  private readonly surface = new Surface();
  private readonly image = new SpectrumImage(COLUMNS);
  private readonly pitches = new Float32Array(COLUMNS);
  private readonly marks = new TurnMarks(SECONDS);
  private readonly legend = h('span', { class: 'legend', hidden: true }, '▬ Speech turns');
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private tap?: { source: IAudioNode<IAudioContext>; analyser: IAnalyserNode<IAudioContext> };
  private spectrum = new Uint8Array();
  /** The column of the ring that is written next, and the context's time, in columns, when the last one was. */
  private next = 0;
  private clock = 0;

  constructor(title = '') {
    super(STYLES);
    const ticks = TICKS_HZ.map((hz) => {
      const tick = h('span', { class: 'tick' }, hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`);
      tick.style.bottom = `${100 * heightOf(hz)}%`;
      return tick;
    });
    const label = `${title}: spectrogram of the last ${SECONDS} seconds, with the pitch track`;
    const heading = h('span', { class: 'title' }, title);
    this.root.append(
      h('div', { role: 'img', 'aria-label': label }, this.surface.canvas, ...ticks, heading, this.legend),
    );
  }

  /** Whether a bar along the foot marks each turn of speech. */
  set marksTurns(wanted: boolean) {
    this.legend.hidden = !wanted;
    if (!wanted) this.marks.clear();
  }

  /** Follows a node's output; with none, the picture stands still. */
  listen(source?: IAudioNode<IAudioContext>): void {
    this.tap?.source.disconnect(this.tap.analyser);
    this.tap = undefined;
    if (!source) return;
    this.marks.clear();
    const analyser = source.context.createAnalyser();
    const fftSize = 2 ** Math.round(Math.log2(WINDOW_SECONDS * source.context.sampleRate));
    Object.assign(analyser, { fftSize, smoothingTimeConstant: 0 }, LEVEL_RANGE);
    source.connect(analyser);
    this.spectrum = new Uint8Array(analyser.frequencyBinCount);
    this.tap = { source, analyser };
    this.clock = Math.floor(source.context.currentTime * COLUMNS_PER_SECOND);
  }

  /** Moves on to `now` on the context's clock, and adds a reading to the pitch track. */
  show(reading: Reading, now: number): void {
    const { time, frequency } = reading;
    if (!this.legend.hidden) this.marks.update(reading);
    if (!this.tap || document.hidden) return;
    this.advance(this.tap.analyser, Math.floor(now * COLUMNS_PER_SECOND));
    // A late reading is drawn at its own time, and extended until newer ones arrive.
    const age = Math.min(Math.max(0, this.clock - Math.floor(time * COLUMNS_PER_SECOND)), LONGEST_GAP_COLUMNS);
    for (let back = 1; back <= age + 1; back++) this.pitches[(this.next - back + COLUMNS) % COLUMNS] = frequency;
    this.invalidate();
  }

  protected override draw(): void {
    const { context, width, height } = this.surface.begin();
    const first = this.reducedMotion.matches ? 0 : this.next;
    const columnWidth = width / COLUMNS;
    const seam = Math.round((COLUMNS - first) * columnWidth);
    for (const left of [seam - width, seam]) context.drawImage(this.image.canvas, left, 0, width, height);

    context.beginPath();
    for (let x = 0, last = 0; x < COLUMNS; x++) {
      const hz = this.pitches[(first + x) % COLUMNS];
      const joins = hz < last * LEAP_RATIO && last < hz * LEAP_RATIO;
      if (hz > 0) context[joins ? 'lineTo' : 'moveTo']((x + 0.5) * columnWidth, (1 - heightOf(hz)) * height);
      last = hz;
    }
    context.lineJoin = context.lineCap = 'round';
    Object.assign(context, { strokeStyle: SILENCE_COLOR, lineWidth: 4 }).stroke();
    Object.assign(context, { strokeStyle: TRACK_COLOR, lineWidth: 2 }).stroke();
    this.drawTurns(context, columnWidth, height, first);
    if (this.reducedMotion.matches && this.tap) context.clearRect(this.next * columnWidth, 0, 4 * columnWidth, height);
  }

  private drawTurns(context: CanvasRenderingContext2D, columnWidth: number, height: number, first: number): void {
    const ageOf = (time: number): number => Math.max(0, Math.min(COLUMNS, this.clock - time * COLUMNS_PER_SECOND));
    context.fillStyle = TURN_COLOR;
    for (const { start, end } of this.marks.turns) {
      const left = (this.next - first - ageOf(start) + 2 * COLUMNS) % COLUMNS;
      const width = (ageOf(start) - ageOf(end)) * columnWidth;
      // In sweep mode the picture wraps around.
      for (const x of [left, left - COLUMNS])
        context.fillRect(x * columnWidth, height - TURN_HEIGHT, width, TURN_HEIGHT);
    }
  }

  private advance(analyser: IAnalyserNode<IAudioContext>, now: number): void {
    const count = Math.min(now - this.clock, LONGEST_GAP_COLUMNS);
    if (count <= 0) return;
    const columns = Array.from({ length: count }, (_, index) => (this.next + index) % COLUMNS);
    analyser.getByteFrequencyData(this.spectrum);
    this.image.paint(this.spectrum, analyser.context.sampleRate / analyser.fftSize, columns);
    for (const column of columns) this.pitches[column] = 0;
    this.next = (this.next + count) % COLUMNS;
    this.clock = now;
  }
}

define('kalmonic-spectrogram', Spectrogram);
