import { nearestNote } from '../music/notes.js';
import { h, setText } from './dom.js';
import { define, KalmonicElement } from './element.js';
import { formatCents, TEXT_INTERVAL_MS } from './format.js';
import { css } from './styles.js';

/** Bridges the gaps between syllables, so that the readout does not blink. */
const HOLD_MS = 300;

const STYLES = css`
  .readout {
    display: flex;
    align-items: center;
    gap: 0.75rem;
  }
  .note {
    min-width: 2.2em;
    font-size: 2.5rem;
    font-weight: 650;
    line-height: 1.1;
  }
  .frequency {
    font-weight: 600;
    white-space: nowrap;
  }
`;

/** The nearest note, with the pitch in Hz and its offset in cents. */
export class PitchReadout extends KalmonicElement {
  private readonly note = h('div', { class: 'note' }, '–');
  private readonly frequency = h('div', { class: 'frequency' }, 'No pitch');
  private readonly cents = h('div', { class: 'hint' }, '\u00a0');
  private hz = 0;
  private heardAt = -Infinity;
  private shownAt = -Infinity;

  constructor() {
    super(STYLES);
    const details = h('div', {}, this.frequency, this.cents);
    this.root.append(h('div', { class: 'readout', role: 'group', 'aria-label': 'Pitch' }, this.note, details));
  }

  /** Shows a reading's `frequency`; with none, the readout clears. */
  show(frequency?: number): void {
    const now = performance.now();
    if (frequency === 0 && now - this.heardAt < HOLD_MS) return;
    if (frequency) this.heardAt = now;
    this.hz = frequency ?? 0;
    this.invalidate();
  }

  protected override draw(): void {
    if (performance.now() - this.shownAt < TEXT_INTERVAL_MS) return this.invalidate();
    this.shownAt = performance.now();
    const note = this.hz > 0 ? nearestNote(this.hz) : undefined;
    setText(this.note, note?.label ?? '–');
    setText(this.frequency, note ? `${this.hz.toFixed(1)} Hz` : 'No pitch');
    setText(this.cents, note ? formatCents(note.cents) : '\u00a0');
  }
}

define('kalmonic-pitch', PitchReadout);
