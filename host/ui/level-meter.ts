import { h, setText } from './dom.js';
import { define, KalmonicElement } from './element.js';
import { formatNumber, fraction, TEXT_INTERVAL_MS } from './format.js';
import { css } from './styles.js';

/** A peak this near full scale is shown as clipping. */
export const CLIP_DB = -0.1;

const STYLES = css`
  .track {
    position: relative;
    height: 0.5rem;
    overflow: hidden;
    border-radius: 0.25rem;
    outline: 1px solid var(--line);
    background: var(--inset);
    forced-color-adjust: none;
  }
  .bar,
  .peak {
    position: absolute;
    inset: 0;
    transform: translateX(-100%);
  }
  .bar {
    background: var(--meter-color, var(--accent));
  }
  .peak {
    border-right: 2px solid var(--text);
  }
  .clipping .bar {
    background: var(--bad);
  }
`;

/** A labelled horizontal meter in dB. `--meter-color` sets the colour of its bar. */
export class LevelMeter extends KalmonicElement {
  private readonly text = h('span', { class: 'field-value' });
  private readonly bar = h('div', { class: 'bar' });
  private readonly marker = h('div', { class: 'peak' });
  private readonly meter: HTMLElement;
  private level?: number;
  private peak = -Infinity;
  private textShownAt = -Infinity;

  constructor(
    label = 'Level',
    private readonly range = { min: -80, max: 0 },
  ) {
    super(STYLES);
    const { min, max } = range;
    this.meter = h(
      'div',
      { class: 'field', role: 'meter', 'aria-label': label, 'aria-valuemin': min, 'aria-valuemax': max },
      h('div', { class: 'field-head' }, label, this.text),
      h('div', { class: 'track' }, this.bar, this.marker),
    );
    this.root.append(this.meter);
    this.describe();
  }

  /** Shows a level and its recent peak; with neither, the meter is at rest. */
  show(level?: number, peak = -Infinity): void {
    this.level = level;
    this.peak = peak;
    this.invalidate();
  }

  protected override draw(): void {
    const { min, max } = this.range;
    const slide = (db: number): string => `translateX(${100 * (fraction(db, min, max) - 1)}%)`;
    this.bar.style.transform = slide(this.level ?? min);
    this.marker.style.transform = slide(this.peak);
    this.meter.classList.toggle('clipping', this.peak >= CLIP_DB);
    if (performance.now() - this.textShownAt < TEXT_INTERVAL_MS) return this.invalidate();
    this.textShownAt = performance.now();
    this.describe();
  }

  private describe(): void {
    const { level, range } = this;
    const text = level === undefined ? '–' : `${this.peak >= CLIP_DB ? 'Clipping, ' : ''}${formatNumber(level)} dB`;
    const bounded = Math.min(range.max, Math.max(range.min, level ?? range.min));
    setText(this.text, text);
    this.meter.setAttribute('aria-valuenow', bounded.toFixed(1));
    this.meter.setAttribute('aria-valuetext', level === undefined ? 'No signal' : text);
  }
}

define('kalmonic-meter', LevelMeter);
