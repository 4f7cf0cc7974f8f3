import type { Reading } from '../../../worklet/reading.js';
import { button, h, setText } from '../dom.js';
import { formatCents } from '../format.js';
import { Select } from '../select.js';
import { Intonation, PLUCKS, type IntonationResult } from './intonation.js';
import type { Target } from '../../analysis/target.js';

const METHOD = `Tune the string. Then pluck it ${PLUCKS} times open and ${PLUCKS} times pressed at the 12th fret, and let each note ring for a second.`;
const ADVICE: Record<IntonationResult['verdict'], string> = {
  good: 'Leave the saddle where it is.',
  sharp: 'Move the saddle away from the neck, retune, and measure again.',
  flat: 'Move the saddle towards the neck, retune, and measure again.',
  unsure: 'The plucks disagree too much to say. Go on, with an even touch.',
};

/** Guides the setting of one string's saddle. It listens only while it is open. */
export class IntonationCard {
  private strings: readonly Target[] = [];
  private index = 0;
  private intonation?: Intonation;
  private readonly list = new Select<number>('String to check', (index) => this.restart(index), 'visually-hidden');
  private readonly outcome = h('p', { role: 'status', class: 'saddle' });
  readonly element = h(
    'details',
    { class: 'card' },
    h('summary', {}, 'Intonation'),
    h(
      'div',
      { class: 'stack' },
      h('p', { class: 'hint' }, METHOD),
      h(
        'div',
        { class: 'row' },
        this.list.element,
        button('Measure again', () => this.restart()),
      ),
      this.outcome,
    ),
  );

  configure(strings: readonly Target[]): void {
    this.strings = strings;
    this.element.hidden = strings.length === 0;
    const index = this.index < strings.length ? this.index : 0;
    this.list.show(
      strings.map(({ string, label }, at) => [at, `String ${string}: ${label}`]),
      index,
    );
    if (strings[index]?.frequency !== this.intonation?.stringHz) this.restart(index);
  }

  update(reading: Reading): void {
    if (!this.element.open) return;
    this.intonation?.update(reading);
    this.describe();
  }

  restart(index = this.index): void {
    this.index = index;
    this.intonation = this.strings[index] && new Intonation(this.strings[index].frequency);
    this.describe();
  }

  private describe(): void {
    if (!this.intonation) return;
    const { result, plucks } = this.intonation;
    setText(
      this.outcome,
      result
        ? `The 12th fret is at ${formatCents(result.cents, 1)}. ${ADVICE[result.verdict]}`
        : `Open: ${plucks.open.length} of ${PLUCKS} · 12th fret: ${plucks.fretted.length} of ${PLUCKS}`,
    );
  }
}
