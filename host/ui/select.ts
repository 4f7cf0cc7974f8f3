import { h } from './dom.js';

export type Choices<Value> = readonly (readonly [value: Value, label: string])[];

/** A labelled drop-down list whose choices may change. `onChange` is for the user's changes only. */
export class Select<Value> {
  readonly input = h('select');
  readonly element: HTMLElement;
  private choices: Choices<Value> = [];

  constructor(label: string, onChange: (value: Value) => void, labelClass?: 'visually-hidden') {
    this.input.ariaLabel = label;
    this.element = h('label', { class: 'field' }, h('span', { class: labelClass }, label), this.input);
    this.input.addEventListener('change', () => onChange(this.choices[this.input.selectedIndex][0]));
  }

  show(choices: Choices<Value>, chosen: Value): void {
    if (JSON.stringify(choices) !== JSON.stringify(this.choices)) {
      this.input.replaceChildren(...choices.map(([, label]) => h('option', {}, label)));
    }
    this.choices = choices;
    this.input.selectedIndex = choices.findIndex(([value]) => value === chosen);
  }
}
