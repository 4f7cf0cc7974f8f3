import type { Reading } from '../../../worklet/reading.js';
import { h } from '../dom.js';
import { formatSigned } from '../format.js';
import { Surface } from '../surface.js';
import { RANGE_CENTS, scalePosition } from '../gauge/dial.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import { centsFrom } from '../../analysis/target.js';

const SPAN_SECONDS = 10;
/** With reduced motion the picture does not scroll; it jumps by this much at a time. */
const PAGE_SECONDS = 5;
const GRID_CENTS = [-RANGE_CENTS, -10, 0, 10, RANGE_CENTS];
/** In CSS pixels: room for the cents on the left, for note names on top, and for the line's width elsewhere. */
const MARGIN = { left: 30, top: 22, other: 6 };

interface Point {
  readonly time: number;
  readonly label: string;
  readonly cents: number;
  /** Whether the line is broken before it. */
  readonly opens: boolean;
}

/** Every reading of the last seconds, unsmoothed, in cents from the note that was shown then. */
export class PitchHistory {
  private readonly surface = new Surface();
  private points: Point[] = [];
  private now = 0;
  readonly element = h(
    'div',
    { class: 'history', role: 'img', 'aria-label': `Pitch over the last ${SPAN_SECONDS} seconds, in cents` },
    this.surface.canvas,
  );

  update({ time, frequency }: Reading, note: StableNote | undefined): void {
    if (time < this.now) this.points = [];
    while (this.points.length > 0 && this.points[0].time < time - SPAN_SECONDS) this.points.shift();
    if (frequency > 0 && note && !note.faded) {
      const last = this.points.at(-1);
      const { label } = note.target;
      const cents = centsFrom(note.target, frequency);
      // The first readings of a leap still belong to the old name, and would draw a spike.
      const isStray = Math.abs(cents - note.cents) > 2 * RANGE_CENTS;
      if (!isStray) this.points.push({ time, label, cents, opens: last?.time !== this.now || last.label !== label });
    }
    this.now = time;
  }

  draw(tolerance: number, reducedMotion: boolean): void {
    const { surface } = this;
    const { context, width, height } = surface.begin();
    const end = reducedMotion ? Math.ceil(this.now / PAGE_SECONDS) * PAGE_SECONDS : this.now;
    const plotWidth = width - MARGIN.left - MARGIN.other;
    const x = (time: number): number => MARGIN.left + plotWidth * (1 - (end - time) / SPAN_SECONDS);
    const y = (cents: number): number =>
      MARGIN.top + ((height - MARGIN.top - MARGIN.other) * (1 - scalePosition(cents))) / 2;

    Object.assign(context, { font: '11px system-ui, sans-serif', textBaseline: 'middle', textAlign: 'right' });
    for (const cents of GRID_CENTS) {
      context.fillStyle = surface.color('line');
      context.fillRect(MARGIN.left, Math.round(y(cents)), plotWidth, 1);
      context.fillStyle = surface.color('muted');
      context.fillText(formatSigned(cents), MARGIN.left - MARGIN.other, y(cents));
    }
    Object.assign(context, { fillStyle: surface.color('good'), globalAlpha: 0.2 });
    context.fillRect(MARGIN.left, y(tolerance), plotWidth, y(-tolerance) - y(tolerance));

    Object.assign(context, {
      fillStyle: surface.color('text'),
      globalAlpha: 1,
      textAlign: 'left',
      textBaseline: 'top',
    });
    Object.assign(context, { strokeStyle: surface.color('accent'), lineWidth: 2, lineJoin: 'round', lineCap: 'round' });
    context.beginPath();
    let named = { label: '', until: 0 };
    for (const { time, label, cents, opens } of this.points.filter((point) => point.time >= end - SPAN_SECONDS)) {
      if (opens) context.moveTo(x(time), y(cents));
      context.lineTo(x(time), y(cents));
      if (label === named.label || x(time) < named.until) continue;
      context.fillText(label, x(time), 2);
      named = { label, until: x(time) + context.measureText(label).width + MARGIN.other };
    }
    context.stroke();
  }
}
