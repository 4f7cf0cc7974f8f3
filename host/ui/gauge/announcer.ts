import { h, setText } from '../dom.js';
import { centsUnit, formatNumber } from '../format.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import type { Target } from '../../analysis/target.js';

/** About as long as a screen reader takes to say one announcement. */
const INTERVAL_SECONDS = 2;
const WORDS: Partial<Record<StableNote['verdict'], string>> = {
  'in-tune': 'in tune',
  beating: 'strings beat',
  ambiguous: 'harmonic, or another open string',
};

/** A target in words, since screen readers pass over ♯ and ♭. */
export function spoken({ name, octave, string }: Target): string {
  return `${string ? `String ${string}, ` : ''}${name.replaceAll('♯', ' sharp').replaceAll('♭', ' flat')} ${octave}`;
}

/** A throttled live region. It waits for a settled note, so that it does not answer the screen reader's own voice. */
export class Announcer {
  readonly element = h('div', { class: 'visually-hidden', role: 'status' });
  private spokeAt = -Infinity;

  update(note: StableNote | undefined, time: number): void {
    // Emptied between notes, so that the same words for the next pluck are spoken again.
    if (!note) return setText(this.element, '');
    if (note.faded || !note.settled || Math.abs(time - this.spokeAt) < INTERVAL_SECONDS) return;
    const cents = formatNumber(Math.abs(note.displayedCents), Math.abs(note.displayedCents) < 1 ? 1 : 0);
    const offset = WORDS[note.verdict] ?? `${cents} ${centsUnit(cents)} ${note.verdict}`;
    const text = `${spoken(note.target)}, ${offset}`;
    if (text === this.element.textContent) return;
    this.element.textContent = text;
    this.spokeAt = time;
  }
}
