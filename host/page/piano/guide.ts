import { h, setText } from '../../ui/dom.js';
import { segmented } from '../../ui/fields.js';
import { formatCents } from '../../ui/format.js';
import type { PianoAims } from './aims.js';
import { partialFor, SUGGESTED_KEYS } from './keys.js';
import type { Step } from './library.js';
import type { Piano } from './piano.js';

/** A key this near to a suggested one does as well. */
const NEAR_KEYS = 2;
const STEPS = [
  ['measure', '1 · Measure'],
  ['tune', '2 · Tune'],
] as const;
const UNHEEDED =
  'The file was playing before this piano was opened, so none of it is saved. To use it, stop and start it.';

const missingFrom = ({ keys }: Piano): number[] =>
  SUGGESTED_KEYS.filter((wanted) => !keys.some((key) => key.inharmonicity && Math.abs(key.midi - wanted) <= NEAR_KEYS));

/** The two steps, and what to do next in each. */
export class Guide {
  readonly element: HTMLElement;
  /** While it does not, the targets stand still. */
  measures = true;
  /** The sound is a file that was not started for this piano. */
  ignoresFile = false;
  private readonly step = segmented<Step>('Step', STEPS, (step) => {
    this.measures = step === 'measure';
    this.onChange(step);
  });
  private readonly advice = h('p', { role: 'status' });
  private readonly chips = SUGGESTED_KEYS.map(() => h('li'));
  private readonly list = h('ul', { class: 'chips', 'aria-label': 'Keys to measure' }, ...this.chips);
  private readonly detail = h('p', { class: 'hint key-detail' });

  constructor(private readonly onChange: (step: Step) => void) {
    this.element = h('div', { class: 'stack guide' }, this.step.element, this.advice, this.list, this.detail);
  }

  /** Starts at the step that was chosen for a piano, or else the one that it has reached. */
  begin(piano: Piano, chosen?: Step): void {
    this.measures = chosen ? chosen === 'measure' : missingFrom(piano).length > 0;
  }

  show(piano: Piano, aims: PianoAims): void {
    const missing = missingFrom(piano);
    const count = piano.keys.filter(({ inharmonicity }) => inharmonicity).length;
    this.step.set(this.measures ? 'measure' : 'tune');
    this.list.hidden = !this.measures;
    SUGGESTED_KEYS.forEach((midi, index) => {
      const isDone = !missing.includes(midi);
      setText(this.chips[index], `${aims.target(midi).label}${isDone ? ' ✓' : ''}`);
      this.chips[index].classList.toggle('done', isDone);
    });
    const measure = missing.length
      ? `Hold each of these keys for two seconds, with all but one string muted if you can. ${missing.length} to go.`
      : 'That is enough. Go on to Tune, or measure more keys for a closer fit.';
    const basis = count ? `its ${count} measured ${count > 1 ? 'keys' : 'key'}` : 'an ordinary piano: none is measured';
    const tune = `Tune each key until the strobe stands still. The targets come from ${basis}.`;
    setText(this.advice, this.ignoresFile ? UNHEEDED : this.measures ? measure : tune);
  }

  describe(aims: PianoAims, midi?: number): void {
    if (midi === undefined) return;
    const offset = formatCents(aims.key(midi).cents, 1);
    setText(
      this.detail,
      `${aims.target(midi).label} is stretched by ${offset}, and is tuned by partial ${partialFor(midi)}.`,
    );
  }
}
