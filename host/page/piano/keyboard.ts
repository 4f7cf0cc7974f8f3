import { isBlackKey } from '../common/piano-keys.js';
import { KEY_RANGE } from '../common/piano-keys.js';
import { button, h, setText } from '../../ui/dom.js';
import { formatCents } from '../../ui/format.js';
import { spoken } from '../../ui/gauge/announcer.js';
import { centsFrom } from '../../analysis/target.js';
import type { PianoTargets } from './targets.js';
import { KEYS } from '../common/piano-keys.js';
import type { Piano } from './piano.js';

const A4 = 69;

interface Handlers {
  onLock(midi?: number): void;
  onClear(midi: number): void;
  onUndo(): void;
}

/** The 88 keys, each marked once it has been heard. It is a slider: moving it locks a key. */
export class Keyboard {
  readonly element: HTMLElement;
  private readonly keys = KEYS.map((midi) => h('span', { class: isBlackKey(midi) && 'black' }));
  private readonly slider = h('input', {
    ...{ type: 'range', class: 'overlay', 'aria-label': 'Key' },
    ...{ min: KEY_RANGE.min, max: KEY_RANGE.max, value: A4 },
  });
  private readonly lock = button('', () => this.handlers.onLock(this.isLocked ? undefined : this.slider.valueAsNumber));
  private readonly clear = button('', () => this.handlers.onClear(this.slider.valueAsNumber), { class: 'clear' });
  private readonly undo = button('Undo', () => this.handlers.onUndo());
  private readonly tally = h('p', { class: 'hint' });
  private offsets = new Map<number, number>();
  private recorded = new Set<number>();
  private isLocked = false;

  constructor(private readonly handlers: Handlers) {
    const step = (sign: string, label: string, by: number): HTMLElement =>
      button(sign, () => this.move(by), { 'aria-label': label });
    this.slider.addEventListener('input', () => this.move(0));
    this.element = h(
      'div',
      { class: 'field' },
      h('div', { class: 'strip' }, ...this.keys, this.slider),
      h(
        'div',
        { class: 'row' },
        h('div', { class: 'row' }, step('◀', 'Previous key', -1), this.lock, step('▶', 'Next key', 1)),
        h('div', { class: 'row' }, this.clear, this.undo),
        this.tally,
      ),
    );
  }

  show({ keys }: Piano, targetSet: PianoTargets, canUndo: boolean): void {
    // Not `disabled`, which would drop the keyboard's focus.
    this.undo.ariaDisabled = String(!canUndo);
    this.recorded = new Set(keys.map(({ midi }) => midi));
    const heard = keys.filter(({ frequency }) => frequency);
    this.offsets = new Map(
      heard.map(({ midi, frequency = 0 }) => [midi, centsFrom(targetSet.target(midi), frequency)]),
    );
    const states = KEYS.map((midi) => {
      const cents = this.offsets.get(midi);
      return cents === undefined ? '' : Math.abs(cents) <= targetSet.tolerance ? 'tuned' : 'off';
    });
    this.keys.forEach((key, index) => (key.dataset.state = states[index]));
    const count = (wanted: string): number => states.filter((state) => state === wanted).length;
    setText(this.tally, `${count('tuned')} in tune, ${count('off')} out of tune, ${count('')} not heard`);
    this.point(targetSet);
  }

  /** Moves to the locked key, or else to the one that is sounding. */
  point(targetSet: PianoTargets, sounding = this.slider.valueAsNumber): void {
    const target = targetSet.locked ?? targetSet.target(sounding);
    const cents = this.offsets.get(target.midi);
    const text = `${spoken(target)}, ${cents === undefined ? 'not heard' : formatCents(cents)}`;
    this.isLocked = targetSet.locked !== undefined;
    if (text !== this.slider.ariaValueText) Object.assign(this.slider, { value: target.midi, ariaValueText: text });
    setText(this.lock, `${this.isLocked ? 'Unlock' : 'Lock'} ${target.label}`);
    setText(this.clear, `Clear ${target.label}`);
    this.clear.ariaDisabled = String(!this.recorded.has(target.midi));
    this.lock.classList.toggle('primary', this.isLocked);
  }

  private move(by: number): void {
    this.slider.stepUp(by);
    this.handlers.onLock(this.slider.valueAsNumber);
  }
}
