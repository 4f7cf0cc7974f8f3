import { SUGGESTED_KEYS } from '../common/piano-keys.js';
import { h, setText } from '../../ui/dom.js';
import { segmented } from '../../ui/fields.js';
import { formatCents } from '../../ui/format.js';
import type { PianoTargets } from './targets.js';
import { partialFor } from './keys.js';
import type { Step } from './store.js';
import type { Rejection } from './key-analyser.js';
import type { Piano } from './piano.js';

/** A key this near to a suggested one does as well. */
const NEAR_KEYS = 2;
const STEPS = [
  ['measure', '1 · Measure'],
  ['tune', '2 · Tune'],
] as const;
const FILE_IGNORED =
  'The file was playing before this piano was opened, so none of it is saved. To use it, stop and start it.';

const ADVICE = {
  brief: 'died away too soon. Strike it harder and hold it, with the microphone nearer to its strings.',
  unsteady: 'did not hold still. Mute all but one of its strings, and strike it again.',
  outlier: 'does not fit the other keys, and is left out. Mute all but one of its strings, and strike it again.',
};
const NO_KEY = 'No key was found in that sound. Strike harder, with the microphone nearer to the strings.';

const isNear = (midi: number, wanted: number): boolean => Math.abs(midi - wanted) <= NEAR_KEYS;

const missingFrom = ({ keys }: Piano): number[] =>
  SUGGESTED_KEYS.filter((wanted) => !keys.some((key) => key.inharmonicity && isNear(key.midi, wanted)));

/** The two steps, and what to do next in each. */
export class Guide {
  readonly element: HTMLElement;
  /** Whether strikes are being measured. While they are not, the targets stay fixed. */
  measures = true;
  /** The sound is a file that was not started for this piano. */
  ignoresFile = false;
  /** The result of the last strike, shown until a key is measured. */
  rejection?: Rejection;
  /** Rejected strikes, latest first. Each is shown on its chip until a key near it is measured. */
  rejectedKeys: number[] = [];
  private readonly problem = h('p', { class: 'hint rejection', 'aria-live': 'polite' });
  private readonly step = segmented<Step>('Step', STEPS, (step) => {
    this.measures = step === 'measure';
    this.onChange(step);
  });
  private readonly advice = h('p', { role: 'status' });
  private readonly chips = SUGGESTED_KEYS.map(() => h('li'));
  private readonly list = h('ul', { class: 'chips', 'aria-label': 'Keys to measure' }, ...this.chips);
  private readonly detail = h('p', { class: 'hint key-detail' });

  constructor(private readonly onChange: (step: Step) => void) {
    this.element = h(
      'div',
      { class: 'stack guide' },
      this.step.element,
      this.advice,
      this.list,
      this.problem,
      this.detail,
    );
  }

  /** Starts at the step that was chosen for a piano, or else the one that it has reached. */
  begin(piano: Piano, chosen?: Step): void {
    this.measures = chosen ? chosen === 'measure' : missingFrom(piano).length > 0;
  }

  show(piano: Piano, targetSet: PianoTargets): void {
    const missing = missingFrom(piano);
    const count = piano.keys.filter(({ inharmonicity }) => inharmonicity).length;
    this.step.set(this.measures ? 'measure' : 'tune');
    this.list.hidden = !this.measures;
    const measured = piano.keys.filter(({ inharmonicity }) => inharmonicity).map(({ midi }) => midi);
    const outliers = measured.filter((midi) => targetSet.key(midi).outlier);
    const faulty = [...this.rejectedKeys, ...outliers];
    const rejected = SUGGESTED_KEYS.flatMap((wanted, index) => {
      const isDone = measured.some((midi) => isNear(midi, wanted) && !outliers.includes(midi));
      const midi = isDone ? undefined : faulty.find((one) => isNear(one, wanted));
      setText(this.chips[index], `${targetSet.target(midi ?? wanted).label}${isDone ? ' ✓' : midi ? ' ✗' : ''}`);
      this.chips[index].className = isDone ? 'done' : midi ? 'rejected' : '';
      return midi ?? [];
    });
    const { midi, fault } = this.rejection ?? {
      midi: rejected.find((one) => outliers.includes(one)),
      fault: 'outlier' as const,
    };
    const remedy = midi ? `${targetSet.target(midi).label} ${ADVICE[fault]}` : this.rejection ? NO_KEY : '';
    // While tuning, a short strike is not reported as an error.
    setText(this.problem, this.measures ? remedy : '');
    const measure = missing.length
      ? `Hold each of these keys for two seconds, with all but one string muted if you can. ${missing.length} to go.`
      : 'That is enough. Go on to Tune, or measure more keys for a closer fit.';
    const basis = count ? `its ${count} measured ${count > 1 ? 'keys' : 'key'}` : 'an ordinary piano: none is measured';
    const tune = `Tune each key until the strobe stands still. The targets come from ${basis}.`;
    setText(this.advice, this.ignoresFile ? FILE_IGNORED : this.measures ? measure : tune);
  }

  describe(targetSet: PianoTargets, midi?: number): void {
    if (midi === undefined) return;
    const offset = formatCents(targetSet.key(midi).cents, 1);
    setText(
      this.detail,
      `${targetSet.target(midi).label} is stretched by ${offset}, and is tuned by partial ${partialFor(midi)}.`,
    );
  }
}
