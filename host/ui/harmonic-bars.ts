import { h } from './dom.js';
import { define, KalmonicElement } from './element.js';
import { fraction } from './format.js';
import { css } from './styles.js';

const FLOOR_DB = -85;
const CEILING_DB = -10;
/** The bars that are always there, so that the row does not change width from note to note. */
const MIN_BARS = 12;

const STYLES = css`
  :host {
    height: 5.5rem;
  }
  .bars {
    display: flex;
    gap: 3px;
    height: 100%;
  }
  .harmonic {
    display: grid;
    flex: 1;
    grid-template: 1fr auto / minmax(0, 1fr);
    gap: 2px;
    min-width: 0;
    color: var(--muted);
    font-size: 0.6875rem;
    text-align: center;
  }
  .crowded .harmonic:nth-child(even) span {
    visibility: hidden;
  }
  .track {
    overflow: hidden;
    border-radius: 3px;
    background: var(--inset);
    forced-color-adjust: none;
  }
  .bar {
    height: 100%;
    background: var(--accent);
    transform: scaleY(0);
    transform-origin: bottom;
  }
`;

/** The level of each harmonic, as numbered bars. */
export class HarmonicBars extends KalmonicElement {
  private readonly row = h('div', { class: 'bars', role: 'img', 'aria-label': 'Harmonic levels' });
  private readonly bars: HTMLElement[] = [];
  private levels: readonly number[] = [];

  constructor() {
    super(STYLES);
    this.root.append(this.row);
  }

  /** Shows a reading's `harmonicLevels`; with none, the bars are empty. */
  show(levels: readonly number[] = []): void {
    this.levels = levels;
    this.invalidate();
  }

  protected override draw(): void {
    const { bars, levels, row } = this;
    while (bars.length < Math.max(MIN_BARS, levels.length)) {
      const bar = h('div', { class: 'bar' });
      const number = h('span', {}, String(bars.push(bar)));
      row.append(h('div', { class: 'harmonic' }, h('div', { class: 'track' }, bar), number));
    }
    bars.forEach((bar, index) => {
      bar.style.transform = `scaleY(${fraction(levels[index] ?? FLOOR_DB, FLOOR_DB, CEILING_DB)})`;
    });
    row.classList.toggle('crowded', bars.length > MIN_BARS);
    const strongest = levels.indexOf(Math.max(...levels)) + 1;
    row.ariaLabel = `Harmonic levels: ${strongest ? `number ${strongest} of ${levels.length} is the strongest` : 'none'}`;
  }
}

define('kalmonic-harmonics', HarmonicBars);
