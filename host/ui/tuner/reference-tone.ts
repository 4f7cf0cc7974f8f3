import { parseNote } from '../../music/names.js';
import type { Tuning } from '../../music/tuning.js';
import { button, h, setText } from '../dom.js';
import { Select } from '../select.js';
import { noteChoices } from './choices.js';
import { Oscillator } from './oscillator.js';

/** Plays a chosen note of the tuning in force. */
export class ReferenceTone {
  private readonly toggle: HTMLButtonElement;
  private readonly list: Select<number>;
  private readonly hz = h('span', { class: 'hint' });
  readonly element: HTMLElement;
  private midi = parseNote('A4');
  private oscillator?: Oscillator;

  constructor(
    private tuning: Tuning,
    labels = { play: 'Play tone', note: 'Reference note' },
  ) {
    this.toggle = button(labels.play, () => (this.playing ? this.stop() : this.play()), { 'aria-pressed': 'false' });
    this.list = new Select(labels.note, (midi) => this.show(this.tuning, midi), 'visually-hidden');
    this.element = h('div', { class: 'row' }, this.toggle, this.list.element, this.hz);
  }

  get playing(): boolean {
    return this.oscillator !== undefined;
  }

  show(tuning: Tuning, midi = this.midi): void {
    this.tuning = tuning;
    this.midi = midi;
    const { frequency } = tuning.note(midi);
    this.list.show(noteChoices(tuning), midi);
    setText(this.hz, `${frequency.toFixed(2)} Hz`);
    this.oscillator?.tune(frequency);
  }

  stop(): void {
    this.oscillator?.stop();
    this.oscillator = undefined;
    this.toggle.ariaPressed = 'false';
  }

  private play(): void {
    this.oscillator = new Oscillator(this.tuning.note(this.midi).frequency);
    this.toggle.ariaPressed = 'true';
  }
}
