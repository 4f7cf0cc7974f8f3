import { parseNote } from '../../music/names.js';
import type { TuningOptions } from '../../music/options.js';
import { tunerPortOf, type TunerPort } from '../../node/tuner-port.js';
import { button, h, setText } from '../dom.js';
import { Select } from '../select.js';
import { noteChoices } from './choices.js';
import { Oscillator } from './oscillator.js';

export interface ToneTuning {
  /** These name the notes. */
  readonly options: TuningOptions;
  frequencyOf(midi: number): number;
}

/** Plays a chosen note of the tuning in force. */
export class ReferenceTone {
  private readonly toggle: HTMLButtonElement;
  private readonly list: Select<number>;
  private readonly hz = h('span', { class: 'hint' });
  readonly element: HTMLElement;
  private midi = parseNote('A4');
  private oscillator?: Oscillator;
  private port?: TunerPort;

  constructor(
    private tuning: ToneTuning,
    labels = { play: 'Play tone', note: 'Reference note' },
  ) {
    this.toggle = button(labels.play, () => (this.playing ? this.stop() : this.play()), { 'aria-pressed': 'false' });
    this.list = new Select(labels.note, (midi) => this.show(this.tuning, midi), 'visually-hidden');
    this.element = h('div', { class: 'row' }, this.toggle, this.list.element, this.hz);
  }

  get playing(): boolean {
    return this.oscillator !== undefined;
  }

  /** In Hz; 0 while it is silent. */
  get frequency(): number {
    return this.playing ? this.tuning.frequencyOf(this.midi) : 0;
  }

  /** Whether the tone is playing with no node to cancel it. */
  get leaksIntoReadings(): boolean {
    return this.playing && !this.port;
  }

  /** Makes this node cancel the tone from its analysis, in place of any earlier node. */
  cancelIn(node: object | null | undefined): void {
    const port = tunerPortOf(node);
    if (port === this.port) return;
    this.port?.cancelTone(0);
    this.port = port;
    port?.cancelTone(this.frequency);
  }

  show(tuning: ToneTuning, midi = this.midi): void {
    this.tuning = tuning;
    this.midi = midi;
    const frequency = tuning.frequencyOf(midi);
    this.list.show(noteChoices(tuning.options), midi);
    setText(this.hz, `${frequency.toFixed(2)} Hz`);
    this.oscillator?.tune(frequency);
    this.port?.cancelTone(this.frequency);
  }

  stop(): void {
    this.oscillator?.stop();
    this.oscillator = undefined;
    this.port?.cancelTone(0);
    this.toggle.ariaPressed = 'false';
  }

  private play(): void {
    this.oscillator = new Oscillator(this.tuning.frequencyOf(this.midi));
    this.port?.cancelTone(this.frequency);
    this.toggle.ariaPressed = 'true';
  }
}
