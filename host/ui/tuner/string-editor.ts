import { nameOf, parseNote } from '../../music/names.js';
import { DEFAULT_TUNING } from '../../music/options.js';
import type { Tuning } from '../../music/tuning.js';
import { button, h } from '../dom.js';
import { Select } from '../select.js';
import { noteChoices } from '../tuning/choices.js';
import { HIGHEST_NOTE, MAX_STRINGS } from '../tuning/settings.js';

/** A new string starts a fourth above the last. */
const NEW_STRING_SEMITONES = 5;

/** The custom instrument's strings, as a list of notes each. */
export class StringEditor {
  private readonly lists = h('div', { class: 'string-lists' });
  private readonly add = button('Add string', () => {
    this.change([...this.notes, Math.min(HIGHEST_NOTE, this.notes[this.notes.length - 1] + NEW_STRING_SEMITONES)]);
  });
  private readonly remove = button('Remove string', () => this.change(this.notes.slice(0, -1)));
  readonly element = h(
    'div',
    { class: 'stack', role: 'group', 'aria-label': 'Custom strings' },
    this.lists,
    h('div', { class: 'row' }, this.add, this.remove),
  );
  private selects: Select<number>[] = [];
  private notes: number[] = [];

  constructor(private readonly onChange: (strings: string[]) => void) {}

  show(strings: readonly string[], tuning: Tuning): void {
    this.notes = strings.map((text) => parseNote(text));
    if (this.selects.length !== strings.length) {
      this.selects = strings.map(
        (_, index) =>
          new Select(`String ${strings.length - index}`, (midi) => this.change(this.notes.with(index, midi))),
      );
      this.lists.replaceChildren(...this.selects.map(({ element }) => element));
    }
    const choices = noteChoices(tuning.options);
    this.selects.forEach((select, index) => select.show(choices, this.notes[index]));
    // Not `disabled`, which would drop the keyboard's focus.
    this.add.ariaDisabled = String(strings.length === MAX_STRINGS);
    this.remove.ariaDisabled = String(strings.length === 1);
  }

  private change(notes: number[]): void {
    if (notes.length < 1 || notes.length > MAX_STRINGS) return;
    this.onChange(notes.map((midi) => nameOf(midi, DEFAULT_TUNING).label));
  }
}
