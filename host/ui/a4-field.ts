import { A4_RANGE } from '../music/options.js';
import { onCommit } from './commit.js';
import { h, setText } from './dom.js';
import type { Field } from './fields.js';
import { readNumber } from './format.js';

const STEP_KEYS: Record<string, number> = { ArrowUp: 1, ArrowDown: -1 };

/** The pitch standard. It is a text field, because a number field drops a decimal comma and reads 415,3 as 4153. */
export function a4Field(onChange: (a4: number) => void): Field<number> {
  const { min, max } = A4_RANGE;
  const problem = h('p', { class: 'problem', id: 'a4-problem', role: 'alert' });
  const input = h('input', { type: 'text', inputmode: 'decimal', autocomplete: 'off', 'aria-describedby': problem.id });
  const complain = (text: string): void => {
    input.ariaInvalid = String(text !== '');
    setText(problem, text);
  };
  const offer = (a4: number): void =>
    a4 >= min && a4 <= max ? onChange(a4) : complain(`A4 must be from ${min} to ${max} Hz. It was not changed.`);
  onCommit(input, () => offer(readNumber(input.value)));
  input.addEventListener('keydown', (event) => {
    if (!STEP_KEYS[event.key]) return;
    event.preventDefault();
    offer(Number((readNumber(input.value) + STEP_KEYS[event.key]).toFixed(6)));
  });
  return {
    element: h('div', {}, h('label', { class: 'field' }, 'A4, in Hz', input), problem),
    set(a4) {
      input.value = String(a4);
      complain('');
    },
  };
}
