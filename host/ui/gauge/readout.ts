import { h, setText } from '../dom.js';
import { centsUnit } from '../format.js';
import { css } from '../styles.js';
import { Dial, DIAL_STYLES, RANGE_CENTS } from './dial.js';
import { Digits } from './digits.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import type { Target, TargetSet } from '../../analysis/target.js';

/** Digits that change more often than this cannot be read. */
const TEXT_SECONDS = 0.2;
const VERDICTS = {
  flat: '▲ Flat: tune up',
  'in-tune': '✓ In tune',
  sharp: '▼ Sharp: tune down',
  beating: '≈ Strings beat',
  ambiguous: 'Harmonic or open string?',
};

export const READOUT_STYLES = css`
  ${DIAL_STYLES}
  .readout {
    --verdict: var(--muted);
    width: 100%;
    max-width: min(30rem, max(16rem, 55vh));
    margin-inline: auto;
    text-align: center;
  }
  .face,
  .words {
    container-type: inline-size;
  }
  /* On a short screen, the strings below must stay in view. */
  @media (height < 40rem) {
    .readout {
      max-width: 15rem;
    }
  }
  /* A phone held sideways has room for the figures only beside the dial. */
  @media (height < 30rem) and (orientation: landscape) {
    .readout {
      display: grid;
      grid-template-columns: minmax(0, 58vh) minmax(0, 1fr);
      align-items: center;
      gap: 1rem;
      max-width: 34rem;
    }
  }
  .readout:is([data-state='flat'], [data-state='sharp'], [data-state='beating']) {
    --verdict: var(--warn);
  }
  .readout[data-state='in-tune'] {
    --verdict: var(--good);
  }
  .readout[data-state='none'] .needle {
    opacity: 0.3;
  }
  .note {
    height: 1em;
    margin-top: -1em;
    font-size: 27cqi;
    font-weight: 650;
    letter-spacing: -0.02em;
    line-height: 1;
    white-space: nowrap;
  }
  .readout:is([data-state='none'], [data-state='faded']) :is(.note, .figure b) {
    color: var(--muted);
  }
  .readout[data-state='none'] :is(.note, .figure b) {
    font-weight: 300;
  }
  .readout[data-state='in-tune'] .note {
    color: var(--good);
  }
  .note.long {
    scale: 0.82;
  }
  /* The marks take no width, so that the letter stays under the middle of the dial. */
  .marks {
    display: inline-grid;
    grid-template-rows: 1fr 1fr;
    width: 0;
    height: 1em;
    vertical-align: top;
  }
  .marks span {
    padding-left: 0.05em;
    font-size: 0.4em;
    font-weight: 500;
    line-height: 1.15;
    text-align: left;
  }
  .marks .accidental {
    scale: 1.15;
    transform-origin: left;
    font-weight: 700;
  }
  .long .marks {
    width: 0.25em;
  }
  .verdict {
    width: fit-content;
    min-width: min(100%, 11.5rem);
    margin: 0.25rem auto 0.5rem;
    padding: 0.25rem 0.75rem;
    border: 1px solid var(--verdict);
    border-radius: 1rem;
    color: var(--verdict);
    font-size: clamp(0.75rem, 6cqi, 1rem);
    font-weight: 600;
  }
  .readout[data-state='in-tune'] .verdict {
    background: var(--good);
    color: var(--surface);
  }
  .readout[data-state='none'] .verdict {
    border-color: transparent;
  }
  .figures {
    display: flex;
    flex-wrap: wrap;
  }
  .figure {
    flex: 1;
    color: var(--muted);
    font-size: clamp(0.6875rem, 5cqi, 0.875rem);
    white-space: nowrap;
  }
  .figure b {
    color: var(--text);
    font-size: clamp(0.8125rem, 8cqi, 2rem);
    font-weight: 600;
  }
  .aim {
    min-height: 1lh;
    font-size: clamp(0.75rem, 5cqi, 0.875rem);
  }
  /* Room for a second line, so that the strings below do not jump when a note starts. */
  @container (max-width: 14rem) {
    .aim {
      min-height: 2lh;
    }
  }
`;

/** The needle, the note's name, the verdict and the figures. */
export class Readout {
  private readonly dial = new Dial();
  private readonly digits = new Digits();
  private readonly letter = h('span');
  private readonly accidental = h('span', { class: 'accidental' });
  private readonly octave = h('span');
  private readonly note = h(
    'div',
    { class: 'note' },
    this.letter,
    h('span', { class: 'marks' }, this.accidental, this.octave),
  );
  private readonly verdict = h('div', { class: 'verdict' });
  private readonly cents = h('b', { class: 'cents' });
  private readonly unit = h('span');
  private readonly hz = h('b', { class: 'hz' });
  private readonly details = h('p', { class: 'hint aim' });
  readonly element = h(
    'div',
    { class: 'readout' },
    h('div', { class: 'face' }, this.dial.element, this.note),
    h(
      'div',
      { class: 'words' },
      this.verdict,
      h(
        'div',
        { class: 'figures' },
        h('div', { class: 'figure' }, this.cents, ' ', this.unit),
        h('div', { class: 'figure' }, this.hz, ' Hz'),
      ),
      this.details,
    ),
  );
  private written = { time: -Infinity, frequency: 0, state: '' };

  /** `time` is that of the latest reading; there is none while the tuner is not listening. */
  draw(note: StableNote | undefined, targets: TargetSet, time: number | undefined, reducedMotion: boolean): void {
    const target = note?.target ?? targets.locked;
    const state = !note ? 'none' : note.faded ? 'faded' : note.verdict;
    const frequency = target?.frequency ?? 0;
    const hasChanged = state !== this.written.state || frequency !== this.written.frequency;
    const isDue = !note || hasChanged || Math.abs((time ?? 0) - this.written.time) >= TEXT_SECONDS;
    this.dial.shade(targets.tolerance);
    if (isDue || !reducedMotion) this.dial.point(note?.cents ?? 0);

    const [, letter, accidental] = /^(.+?)([♯♭]*)$/.exec(target?.name ?? '–') as string[];
    setText(this.letter, letter);
    setText(this.accidental, accidental);
    setText(this.octave, String(target?.octave ?? ''));
    this.note.classList.toggle('long', letter.length > 2);
    if (!isDue) return;

    this.written = { time: time ?? 0, frequency, state };
    this.element.dataset.state = state;
    const figures = note && this.digits.write(note);
    setText(this.cents, figures?.cents ?? '–');
    setText(this.unit, centsUnit(figures?.cents ?? ''));
    setText(this.hz, figures?.hz ?? '–');
    setText(this.verdict, note ? VERDICTS[note.verdict] : time === undefined ? 'Not listening' : 'Play a note');
    setText(this.details, describeDetails(note, targets));
  }
}

function describeTarget({ frequency }: Target, candidates: readonly Target[] = []): string {
  const labels = [...new Set(candidates.map(({ label }) => label))];
  return labels.length > 0 ? `Retuning ${labels.join('/')}?` : `Target ${frequency.toFixed(2)} Hz`;
}

/** The details under the note's name: the string, the degree, and where the target or a far-off string lies. */
function describeDetails(note: StableNote | undefined, targets: TargetSet): string {
  const { locked, tuning } = targets;
  const target = note?.target ?? locked;
  if (!target) return '';
  const isFar = note && target.string && Math.abs(note.cents) > RANGE_CENTS;
  return [
    target.string &&
      `String ${target.string}${locked ? ', locked' : target.harmonic ? `, harmonic ${target.harmonic}` : ''}`,
    tuning?.chromatic === false && !target.isOffScale && `Degree ${target.degree}`,
    isFar && tuning ? `Now near ${tuning.nearest(note.frequency).label}` : describeTarget(target, note?.candidates),
  ]
    .filter(Boolean)
    .join(' · ');
}
