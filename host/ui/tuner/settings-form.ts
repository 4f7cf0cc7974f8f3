import { a4Field } from '../a4-field.js';
import { button, h } from '../dom.js';
import { segmented, type Field } from '../fields.js';
import { Select, type Choices } from '../select.js';
import { rootChoices, scaleLabel, temperamentChoices, transpositionChoices } from '../tuning/choices.js';
import { readScaleFile } from './scale-file.js';
import { DEFAULT_SETTINGS, TOLERANCES, type TunerSettings } from '../tuning/settings.js';

type Switched = 'names' | 'accidentals' | 'tolerance' | 'strobe';

const SWITCHES: Record<Switched, [label: string, choices: Choices<string | number>]> = {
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
      ['auto', 'Auto'],
      ['sharps', '♯ Sharps'],
      ['flats', '♭ Flats'],
    ],
  ],
  tolerance: ['In tune within, in cents', TOLERANCES.map((cents) => [cents, `±${cents}`])],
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
  private readonly a4 = a4Field((a4) => this.onChange({ a4 }));
  private readonly transposition = new Select<number>('Transposition', (transposition) =>
    this.onChange({ transposition }),
  );
  private readonly temperament = new Select<TunerSettings['temperament']>('Temperament', (temperament) =>
    this.onChange({ temperament }),
  );
  private readonly root = new Select<string>('Root', (root) => this.onChange({ root }));
  private readonly file = h('input', { type: 'file', hidden: true });
  private readonly import = button('Import a Scala file (.scl)', () => this.file.click());
  private readonly outcome = h('p', { role: 'alert' });
  private readonly undo = button('Undo import', () => this.undoImport(), { hidden: true });
  private settings = DEFAULT_SETTINGS;
  /** What the last import replaced. */
  private replaced: Partial<TunerSettings> = {};
  private readonly switches = new Map<Switched, Field<string | number>>();
  readonly element: HTMLElement;

  constructor(private readonly onChange: (changes: Partial<TunerSettings>) => void) {
    for (const [name, [label, choices]] of Object.entries(SWITCHES)) {
      this.switches.set(
        name as Switched,
        segmented(label, choices, (value) => onChange({ [name]: value })),
      );
    }
    this.file.addEventListener('change', () => void this.importScale());
    this.element = h(
      'div',
      { class: 'settings' },
      this.a4.element,
      this.transposition.element,
      this.temperament.element,
      this.root.element,
      h('div', { class: 'wide' }, h('div', { class: 'row' }, this.import, this.undo), this.file, this.outcome),
      ...[...this.switches.values()].map(({ element }) => element),
    );
  }

  show(settings: TunerSettings): void {
    this.settings = settings;
    this.a4.set(settings.a4);
    this.transposition.show(transpositionChoices(settings), settings.transposition);
    this.temperament.show(temperamentChoices(settings.scale), settings.temperament);
    this.root.show(rootChoices(settings), settings.root);
    this.root.input.disabled = settings.temperament === 'equal';
    for (const [name, field] of this.switches) field.set(settings[name]);
  }

  private async importScale(): Promise<void> {
    const file = this.file.files?.[0];
    // Emptied, so that the same file can be chosen again once it is mended.
    this.file.value = '';
    if (!file) return;
    try {
      const scale = await readScaleFile(file);
      this.replaced = { temperament: this.settings.temperament, scale: this.settings.scale };
      this.undo.hidden = false;
      this.onChange({ temperament: 'scala', scale });
      this.report('hint', `Imported ${file.name}: ${scaleLabel(scale)}`);
    } catch (error) {
      this.report('problem', `${file.name} was not imported. ${(error as Error).message}.`);
    }
  }

  private undoImport(): void {
    this.onChange(this.replaced);
    this.import.focus();
    this.undo.hidden = true;
    this.report('hint', 'The import was undone.');
  }

  private report(className: 'hint' | 'problem', text: string): void {
    Object.assign(this.outcome, { className, textContent: text });
  }
}
