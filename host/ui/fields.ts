/** Labelled form fields over native inputs. `onChange` is for the user's changes; `set` does not call it. */
import { h, setText } from './dom.js';
import { fraction } from './format.js';
import type { Choices } from './select.js';

export interface Field<Value> {
  readonly element: HTMLElement;
  set(value: Value): void;
}

export interface SliderOptions {
  label: string;
  min: number;
  max: number;
  /** `log` spaces the steps by ratio, and rounds values to three figures. */
  step: number | 'log';
  /** The value with its unit, as shown and as spoken. */
  format(value: number): string;
}

const LOG_STEPS = 200;

export function slider(options: SliderOptions, onChange: (value: number) => void): Field<number> {
  const { label, min, max, step, format } = options;
  const range = step === 'log' ? { min: 0, max: LOG_STEPS, step: 1 } : { min, max, step };
  const input = h('input', { type: 'range', class: 'slider', 'aria-label': label, ...range });
  const shown = h('span', { class: 'field-value', 'aria-hidden': 'true' });
  const set = (value: number): void => {
    input.valueAsNumber = step === 'log' ? (LOG_STEPS * Math.log(value / min)) / Math.log(max / min) : value;
    input.style.setProperty('--filled', String(fraction(input.valueAsNumber, range.min, range.max)));
    input.setAttribute('aria-valuetext', format(value));
    setText(shown, format(value));
  };
  input.addEventListener('input', () => {
    const position = input.valueAsNumber;
    const value = step === 'log' ? Number((min * (max / min) ** (position / LOG_STEPS)).toPrecision(3)) : position;
    set(value);
    onChange(value);
  });
  return { element: h('label', { class: 'field' }, h('span', { class: 'field-head' }, label, shown), input), set };
}

export function toggle(label: string, onChange: (on: boolean) => void): Field<boolean> {
  const input = h('input', { type: 'checkbox', role: 'switch' });
  input.addEventListener('change', () => onChange(input.checked));
  return { element: h('label', { class: 'switch' }, input, label), set: (on) => (input.checked = on) };
}

let radioGroups = 0;

/** A row of radio buttons. */
export function segmented<Value>(
  label: string,
  choices: Choices<Value>,
  onChange: (value: Value) => void,
): Field<Value> {
  const name = `choice-${radioGroups++}`;
  const inputs = choices.map(([value]) => {
    const input = h('input', { type: 'radio', name });
    input.addEventListener('change', () => onChange(value));
    return input;
  });
  const group = h(
    'div',
    { class: 'segmented', role: 'radiogroup', 'aria-label': label },
    ...inputs.map((input, index) => h('label', {}, input, choices[index][1])),
  );
  return {
    element: h('div', { class: 'field' }, h('span', { 'aria-hidden': 'true' }, label), group),
    set: (value) => inputs.forEach((input, index) => (input.checked = choices[index][0] === value)),
  };
}
