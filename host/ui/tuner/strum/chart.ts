import { h, setText } from '../../dom.js';
import { describeBeat, formatCents } from '../../format.js';
import { css } from '../../styles.js';
import { spoken } from '../../gauge/announcer.js';
import { scalePosition } from '../../gauge/dial.js';
import { judge } from './judge.js';
import type { Chord } from './strum-detector.js';

const MARKS = { flat: '▲', 'in-tune': '✓', sharp: '▼', beating: '≈' };

export const CHART_STYLES = css`
  .chord {
    container-type: inline-size;
    display: grid;
    grid-template-rows: minmax(0, 1fr) auto;
    gap: 0.375rem;
    text-align: center;
  }
  .chord ol {
    display: flex;
    justify-content: center;
    gap: min(0.375rem, 1cqi);
    margin: 0;
    padding: 0;
    list-style: none;
  }
  .chord li {
    --verdict: var(--warn);
    container-type: inline-size;
    display: grid;
    flex: 1 1 0;
    grid-template-rows: auto minmax(0, 1fr) auto;
    gap: 0.25rem;
    max-width: 4.5rem;
  }
  .chord li[data-state='in-tune'] {
    --verdict: var(--good);
  }
  .chord li[data-state='none'],
  .chord.faded li {
    --verdict: var(--muted);
  }
  .chord li > :is(b, span) {
    font-size: clamp(0.625rem, 42cqi, 1.25rem);
    line-height: 1.2;
    white-space: nowrap;
  }
  .chord li > b {
    color: var(--verdict);
  }
  .track {
    position: relative;
    border-radius: var(--control-radius);
    background: var(--inset);
  }
  .track::before {
    content: '';
    position: absolute;
    inset: calc(50% - var(--band) * 42%) 0;
    background: var(--good);
    opacity: 0.25;
  }
  .track i {
    position: absolute;
    inset: calc(50% - var(--position) * 42%) 8% auto;
    translate: 0 -50%;
    border: 1px solid transparent;
    border-radius: 0.25rem;
    background: var(--verdict);
    color: var(--surface);
    font: normal 0.6875rem / 1.2 system-ui;
    transition: top 0.2s;
  }
  [data-state='none'] .track i {
    display: none;
  }
`;

function caption({ voices, isStrum }: Chord): string {
  const beats = voices
    .filter(({ beatHz }) => beatHz > 0)
    .map((one) => `${one.target.label}: ${describeBeat(one.beatHz)}`);
  return (
    [...new Set(beats)].join(' · ') || (isStrum ? 'Cents, by string. Pluck one for the needle.' : 'Cents, by string.')
  );
}

function inWords(chord: Chord, tolerance: number): string {
  const off = chord.voices.filter((voice) => !voice.frequency || judge(voice.cents, tolerance).verdict !== 'in-tune');
  const faults = off.map(
    ({ target, frequency, cents }) => `${spoken(target)}, ${frequency ? formatCents(cents) : 'not heard'}`,
  );
  if (chord.voices.some(({ beatHz }) => beatHz > 0)) faults.push(caption(chord));
  return faults.join('. ') || 'All in tune';
}

/** Several strings side by side. Each one's mark lies above the band when it is sharp, and below when it is flat. */
export class ChordChart {
  private readonly list = h('ol', { 'aria-label': 'Strings that sound together' });
  private readonly caption = h('p', { class: 'hint beats' });
  private readonly status = h('div', { class: 'visually-hidden', role: 'status' });
  readonly element = h('div', { class: 'chord', hidden: true }, this.list, this.caption, this.status);
  private drawn?: Chord;

  draw(chord: Chord | undefined, tolerance: number): void {
    if (chord === this.drawn) return;
    this.drawn = chord;
    this.element.hidden = !chord;
    // Spoken once for each stroke.
    if (!chord?.settled || chord.faded) setText(this.status, '');
    else if (!this.status.textContent) setText(this.status, inWords(chord, tolerance));
    if (!chord) return;
    const { list } = this;
    this.element.classList.toggle('faded', chord.faded);
    list.style.setProperty('--band', String(scalePosition(tolerance)));
    while (list.children.length > chord.voices.length) list.lastElementChild?.remove();
    chord.voices.forEach((voice, index) => {
      const column = (list.children[index] ?? this.addColumn()) as HTMLElement;
      const [cents, track, name] = column.children;
      const { figure, verdict: own } = judge(voice.cents, tolerance);
      const verdict = own === 'in-tune' && voice.beatHz > 0 ? 'beating' : own;
      column.dataset.state = voice.frequency ? verdict : 'none';
      column.style.setProperty('--position', String(scalePosition(voice.cents)));
      setText(cents, voice.frequency ? figure : '–');
      setText(track.children[0], MARKS[verdict]);
      setText(name, voice.target.label);
    });
    setText(this.caption, caption(chord));
  }

  private addColumn(): HTMLElement {
    const track = h('div', { class: 'track', 'aria-hidden': 'true' }, h('i'));
    return this.list.appendChild(h('li', {}, h('b'), track, h('span')));
  }
}
