import { toCents, toRatio } from '../../util/cents.js';
import { isBlackKey } from '../common/piano-keys.js';
import type { Target } from '../../analysis/target.js';
import { h } from '../../ui/dom.js';
import { define, KalmonicElement } from '../../ui/element.js';
import { formatSigned } from '../../ui/format.js';
import { css } from '../../ui/styles.js';
import { Surface } from '../../ui/surface.js';
import type { Take } from './take.js';
import type { ScaleTargets } from './targets.js';

export const SPAN_SECONDS = 20;
/** With reduced motion the picture does not scroll; it jumps by this much at a time. */
const PAGE_SECONDS = 5;
/** The range at first, in cents above 1 Hz: an octave about middle C. It never shows less. */
const INITIAL_RANGE = { low: toCents(185), high: toCents(370) };
/** A sparse Scala scale can stretch the range past what `nearestNote` accepts. */
const AUDIBLE = { low: toCents(10), high: toCents(20_000) };
/** The room kept above and below the notes. */
const HEADROOM_CENTS = 150;
/** A longer gap or a greater step breaks the line. */
const JOIN = { seconds: 0.07, cents: 250 };
/** In CSS pixels. */
const NAMES_WIDTH = 44;
const TEXT_HEIGHT = 12;

const STYLES = css`
  canvas,
  div {
    display: block;
    width: 100%;
    height: 100%;
  }
`;

/** The pitch against time, on a lane for each note. The range moves only when a note would leave it. */
export class PianoRoll extends KalmonicElement {
  private readonly surface = new Surface();
  private readonly reducedMotion = matchMedia('(prefers-reduced-motion: reduce)');
  private range = INITIAL_RANGE;
  /** The lanes are found again only when the range or the scale changes. */
  private cached?: { range: object; targets: ScaleTargets; lanes: Target[] };
  private scene?: { take: Take; targets: ScaleTargets; until?: number };

  constructor() {
    super(STYLES);
    const label = `Pitch over ${SPAN_SECONDS} seconds, on note lanes. The table gives each held note.`;
    this.root.append(h('div', { role: 'img', 'aria-label': label }, this.surface.canvas));
  }

  /** Shows the time span that ends at `until`, or else the latest. */
  show(take: Take, targets: ScaleTargets, until?: number): void {
    this.scene = { take, targets, until };
    this.invalidate();
  }

  protected override draw(): void {
    if (!this.scene) return;
    const { surface } = this;
    const { take, targets, until } = this.scene;
    const latest = this.reducedMotion.matches ? Math.ceil(take.now / PAGE_SECONDS) * PAGE_SECONDS : take.now;
    const end = Math.max(SPAN_SECONDS, until ?? latest);
    const start = end - SPAN_SECONDS;
    const notes = take.notes.filter((note) => note.end > start && note.start < end);
    const sounding = until === undefined ? take.target : undefined;
    this.fit([...notes.map(({ target }) => target), ...(sounding ? [sounding] : [])]);
    const { low, high } = this.range;
    const { context, width, height } = surface.begin();
    const x = (time: number): number => NAMES_WIDTH + ((width - NAMES_WIDTH) * (time - start)) / SPAN_SECONDS;
    const y = (hz: number): number => (height * (high - toCents(hz))) / (high - low);

    Object.assign(context, { font: `${TEXT_HEIGHT}px system-ui, sans-serif`, textBaseline: 'middle' });
    const laneHeight = (100 * height) / (high - low);
    let namedAt = Infinity;
    for (const { midi, label, frequency } of this.lanes(targets)) {
      const middle = y(frequency);
      const isSounding = frequency === sounding?.frequency;
      if (!isBlackKey(midi + targets.options.transposition)) {
        context.fillStyle = surface.color('inset');
        context.fillRect(NAMES_WIDTH, middle - laneHeight / 2, width, laneHeight);
      }
      context.fillStyle = surface.color(isSounding ? 'good' : 'line');
      context.fillRect(NAMES_WIDTH, Math.round(middle), width, 1);
      if (namedAt - middle < TEXT_HEIGHT || Math.abs(middle - height / 2) > (height - TEXT_HEIGHT) / 2) continue;
      context.fillStyle = surface.color(isSounding ? 'good' : 'muted');
      context.fillText(label, 0, (namedAt = middle), NAMES_WIDTH - 4);
    }

    Object.assign(context, { strokeStyle: surface.color('accent'), lineWidth: 2, lineJoin: 'round' });
    context.beginPath();
    const samples = take.samples.filter(({ time }) => time >= start && time <= end);
    samples.forEach(({ time, frequency }, index) => {
      const last = samples[index - 1];
      const joins =
        last && time - last.time < JOIN.seconds && Math.abs(toCents(frequency / last.frequency)) < JOIN.cents;
      context[joins ? 'lineTo' : 'moveTo'](x(time), y(frequency));
    });
    context.stroke();

    // An outline keeps a figure legible where it crosses the next note's line.
    Object.assign(context, { fillStyle: surface.color('text'), strokeStyle: surface.color('surface'), lineWidth: 4 });
    for (const note of notes) {
      const top = y(note.target.frequency) - laneHeight / 2 - TEXT_HEIGHT / 2;
      const left = x(Math.max(start, note.start));
      context.strokeText(formatSigned(note.cents), left, top);
      context.fillText(formatSigned(note.cents), left, top);
    }
  }

  private fit(notes: Target[]): void {
    const pitches = notes.map(({ frequency }) => toCents(frequency));
    const [low, high] = [Math.min(...pitches) - HEADROOM_CENTS, Math.max(...pitches) + HEADROOM_CENTS];
    const wanted = Math.max(INITIAL_RANGE.high - INITIAL_RANGE.low, high - low);
    const { range } = this;
    if (notes.length === 0 || (low >= range.low - 1 && high <= range.high + 1 && range.high - range.low < 1.5 * wanted))
      return;
    this.range = { low: (low + high - wanted) / 2, high: (low + high + wanted) / 2 };
  }

  /** The notes in the range, from the lowest up. Steps of 25 cents find those of nearly any scale. */
  private lanes(targets: ScaleTargets): Target[] {
    const { range, cached } = this;
    if (cached?.range === range && cached.targets === targets) return cached.lanes;
    const [low, high] = [Math.max(range.low, AUDIBLE.low), Math.min(range.high, AUDIBLE.high)];
    const found = new Map<number, Target>();
    for (let cents = low; cents <= high; cents += 25) {
      const note = targets.nearest(toRatio(cents));
      found.set(note.frequency, note);
    }
    this.cached = { range, targets, lanes: [...found.values()] };
    return this.cached.lanes;
  }
}

define('kalmonic-lanes', PianoRoll);
