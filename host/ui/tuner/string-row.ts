import { button, h, setText } from '../dom.js';
import { css } from '../styles.js';
import { spoken } from '../gauge/announcer.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import type { Targets } from './targets.js';
import type { TunedStrings } from './tuned-strings.js';

export const STRING_ROW_STYLES = css`
  .strings {
    display: grid;
    gap: 0.5rem;
    text-align: center;
  }
  .strings [role='group'] {
    display: flex;
    flex-wrap: wrap;
    justify-content: center;
    gap: 0.375rem;
  }
  .strings [role='group'] button {
    flex: 1 0 2rem;
    flex-direction: column;
    gap: 0;
    max-width: 4.5rem;
    min-height: 3.25rem;
    padding: 0.25rem 0.125rem;
    font-size: clamp(0.75rem, 4cqi, 1rem);
    line-height: 1.2;
  }
  .strings .reset {
    min-height: 1.5rem;
    margin-left: 0.5rem;
    padding: 0 0.5rem;
    font-size: inherit;
  }
  .strings p {
    min-height: 1.5rem;
  }
  .strings small {
    font-size: 0.75rem;
    font-weight: 400;
  }
  .strings .tuned:not([aria-pressed='true']) {
    color: var(--good);
  }
  .strings [aria-current='true'] {
    border-color: var(--text);
    box-shadow: 0 0 0 2px var(--text);
  }
  @media (height < 40rem) {
    .strings [role='group'] button {
      min-height: 2.5rem;
      padding-block: 0;
    }
  }
`;

/** A button for each open string. It shows which one is sounding and which are done, and locks one when pressed. */
export class StringRow {
  private readonly group = h('div', { role: 'group', 'aria-label': 'Strings' });
  private readonly hint = h('span');
  private readonly reset = button('Clear ticks', () => this.clear(), { class: 'reset', hidden: true });
  readonly element = h('div', { class: 'strings' }, this.group, h('p', { class: 'hint' }, this.hint, this.reset));
  private readonly buttons: HTMLButtonElement[] = [];

  /** `onPress` gets the string's place in the row. */
  constructor(
    private readonly onPress: (index: number) => void,
    private readonly onReset: () => void,
  ) {}

  draw(note: StableNote | undefined, { strings, locked }: Targets, ticks: TunedStrings): void {
    const { buttons } = this;
    this.element.hidden = strings.length === 0;
    for (const spare of buttons.splice(strings.length)) spare.remove();
    strings.forEach((target, index) => {
      const element = (buttons[index] ??= this.addButton(index));
      const tuned = ticks.has(target);
      setText(element.children[0], target.label);
      setText(element.children[1], tuned ? '✓' : String(target.string));
      element.classList.toggle('tuned', tuned);
      const state = {
        'aria-label': `${spoken(target)}${tuned ? ', tuned' : ''}`,
        'aria-pressed': String(target === locked),
        'aria-current': String(target.string === note?.target.string),
      };
      for (const [name, value] of Object.entries(state)) {
        if (element.getAttribute(name) !== value) element.setAttribute(name, value);
      }
    });
    const advice = note?.candidates
      ? 'If this is an open string, press its button.'
      : 'Press a string to lock onto it.';
    setText(this.hint, locked ? `Press ${locked.label} again to unlock it.` : advice);
    this.reset.hidden = !strings.some((target) => ticks.has(target));
  }

  private clear(): void {
    // The button is about to go, and would take the keyboard's focus with it.
    this.buttons[0].focus();
    this.onReset();
  }

  private addButton(index: number): HTMLButtonElement {
    const element = button('', () => this.onPress(index));
    element.append(h('span'), h('small'));
    return this.group.appendChild(element);
  }
}
