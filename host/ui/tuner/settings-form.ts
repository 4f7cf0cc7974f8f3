import { parseRoot } from '../../music/names.js';
import { A4_RANGE } from '../../music/options.js';
import { MAX_SCALA_BYTES, NOT_A_SCALE, parseScala } from '../../music/scala.js';
import { button, h, setText } from '../dom.js';
import { segmented, type Field } from '../fields.js';
import { Select, type Choices } from '../select.js';
import { rootChoices, scaleLabel, temperamentChoices, transpositionChoices } from './choices.js';
import type { TunerSettings } from './settings.js';

type Switched = 'names' | 'accidentals' | 'strobe';

const SWITCHES: Record<Switched, [label: string, choices: Choices<string>]> = {
  names: [
    'Note names',
    [
      ['letter', 'Letters'],
      ['german', 'German'],
      ['solfege', 'Solfège'],
    ],
  ],
  accidentals: [
    'Accidentals',
    [
      ['sharps', '♯ Sharps'],
      ['flats', '♭ Flats'],
    ],
  ],
  strobe: [
    'Strobe',
    [
      ['auto', 'Auto'],
      ['on', 'On'],
      ['off', 'Off'],
    ],
  ],
};

/** The controls for pitch standard, temperament and naming. */
export class SettingsForm {
  private readonly a4 = h('input', {
    type: 'number',
    inputmode: 'decimal',
    min: A4_RANGE.min,
    max: A4_RANGE.max,
    step: 'any',
    'aria-describedby': 'a4-problem',
  });
  private readonly a4Problem = h('p', { class: 'problem', id: 'a4-problem', role: 'alert' });
  private readonly transposition = new Select<number>('Transposition', (transposition) =>
    this.onChange({ transposition }),
  );
  private readonly temperament = new Select<TunerSettings['temperament']>('Temperament', (temperament) =>
    this.onChange({ temperament }),
  );
  private readonly root = new Select<string>('Root', (root) => this.onChange({ root }));
  private readonly file = h('input', { type: 'file', hidden: true });
  private readonly outcome = h('p', { role: 'alert' });
  private readonly switches = new Map<Switched, Field<string>>();
  readonly element: HTMLElement;

  constructor(private readonly onChange: (changes: Partial<TunerSettings>) => void) {
    for (const [name, [label, choices]] of Object.entries(SWITCHES)) {
      this.switches.set(
        name as Switched,
        segmented(label, choices, (value) => onChange({ [name]: value })),
      );
    }
    this.a4.addEventListener('change', () => this.changeA4());
    this.file.addEventListener('change', () => void this.importScale());
    this.element = h(
      'div',
      { class: 'settings' },
      h('div', {}, h('label', { class: 'field' }, 'A4, in Hz', this.a4), this.a4Problem),
      this.transposition.element,
      this.temperament.element,
      this.root.element,
      h(
        'div',
        { class: 'wide' },
        button('Import a Scala file (.scl)', () => this.file.click()),
        this.file,
        this.outcome,
      ),
      ...[...this.switches.values()].map(({ element }) => element),
    );
  }

  show(settings: TunerSettings): void {
    this.a4.valueAsNumber = settings.a4;
    this.complainOfA4('');
    this.transposition.show(transpositionChoices(settings), settings.transposition);
    this.temperament.show(temperamentChoices(settings.scale), settings.temperament);
    const roots = rootChoices(settings);
    this.root.show(roots, roots[parseRoot(settings.root)][0]);
    this.root.input.disabled = settings.temperament === 'equal';
    for (const [name, field] of this.switches) field.set(settings[name]);
  }

  private changeA4(): void {
    const a4 = this.a4.valueAsNumber;
    const { min, max } = A4_RANGE;
    if (a4 >= min && a4 <= max) this.onChange({ a4 });
    else this.complainOfA4(`A4 must be from ${min} to ${max} Hz. It was not changed.`);
  }

  private complainOfA4(problem: string): void {
    this.a4.ariaInvalid = String(problem !== '');
    setText(this.a4Problem, problem);
  }

  private async importScale(): Promise<void> {
    const file = this.file.files?.[0];
    // Emptied, so that the same file can be chosen again once it is mended.
    this.file.value = '';
    if (!file) return;
    try {
      if (/\.kbm$/i.test(file.name)) throw new Error(`It is ${NOT_A_SCALE}`);
      // One byte over the limit is enough to have a huge file refused.
      const scale = parseScala(await file.slice(0, MAX_SCALA_BYTES + 1).arrayBuffer());
      this.onChange({ temperament: 'scala', scale });
      this.report('hint', `Imported ${file.name}: ${scaleLabel(scale)}`);
    } catch (error) {
      this.report('problem', `${file.name} was not imported. ${(error as Error).message}.`);
    }
  }

  private report(className: 'hint' | 'problem', text: string): void {
    Object.assign(this.outcome, { className, textContent: text });
  }
}
