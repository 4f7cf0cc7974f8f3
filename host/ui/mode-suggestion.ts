import type { KalmonicParameters } from '../../worklet/parameters.js';
import type { Reading } from '../../worklet/reading.js';
import { button, h } from './dom.js';
import { ModeAdvice } from './mode-advice.js';

/** Offers `instrument` mode, under the name `label`, while `speech` mode keeps removing loud pitched sound. */
export class ModeSuggestion {
  /** It is always there, so that a screen reader announces what appears in it. */
  readonly element = h('div', { role: 'status' });
  private readonly advice = new ModeAdvice();
  private readonly offer: HTMLElement;
  private isDismissed = false;

  constructor(label: string, accept: () => void) {
    const text = h('p', {}, `Loud notes are being removed as noise. To keep an instrument, use ${label}.`);
    const dismiss = (): void => {
      this.isDismissed = true;
      this.reset();
    };
    this.offer = h(
      'div',
      { class: 'card row' },
      text,
      button(`Switch to ${label}`, accept),
      button('Dismiss', dismiss),
    );
    Object.assign(text.style, { flex: '1 1 14rem', margin: '0' });
    this.offer.style.borderColor = 'var(--warn)';
    this.reset();
  }

  update(reading: Reading, { mode, listen }: Pick<KalmonicParameters, 'mode' | 'listen'>): void {
    if (mode !== 'speech' || listen !== 'output' || this.isDismissed) return this.reset();
    this.advice.update(reading);
    this.show();
  }

  reset(): void {
    this.advice.reset();
    this.show();
  }

  private show(): void {
    const isShown = this.advice.suggestsInstrument;
    if (isShown !== this.element.hasChildNodes()) this.element.replaceChildren(...(isShown ? [this.offer] : []));
    // While it is empty it must open no gap in its container.
    this.element.style.position = isShown ? '' : 'absolute';
  }
}
