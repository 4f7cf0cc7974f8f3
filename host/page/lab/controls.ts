import { button, h, setText } from '../../ui/dom.js';
import { segmented, slider } from '../../ui/fields.js';
import { formatNumber } from '../../ui/format.js';
import { PAPERS, paperOf, type Control, type EstimatorId, type Paper } from './catalogue.js';
import type { Job } from './study.js';

type Input = 'experiment' | 'capture';

const CAPTURE_HINT = 'Sing or play one note into the source chosen above. Its loudest fifth of a second is used.';

/** Chooses what to run. A paper's sliders start at that paper's values. */
export class Controls {
  readonly element: HTMLElement;
  readonly captureButton: HTMLButtonElement;
  readonly settings: Job = { estimator: 'nhe', order: 0, snrDb: 0, seed: 0 };
  input: Input = 'experiment';
  private paper?: Paper;
  private readonly summary = h('p', { class: 'hint' });
  private readonly about = h('p', { class: 'hint' });
  private readonly snr = h('div');
  private readonly order = h('div');
  private readonly reseed = button('New noise', () => this.change({ seed: this.settings.seed + 1 }));

  constructor(
    private readonly onChange: () => void,
    onCapture: () => void,
  ) {
    const groups = PAPERS.map(({ author, estimators }: Paper) =>
      h(
        'optgroup',
        { label: author },
        ...Object.entries(estimators).map(([value, [name]]) => h('option', { value }, name)),
      ),
    );
    const select = h('select', { 'aria-label': 'Estimator' }, ...groups);
    select.addEventListener('change', () => this.change({ estimator: select.value as EstimatorId }));
    const inputs = [
      ['experiment', 'Experiment'],
      ['capture', 'Your sound'],
    ] as const;
    const input = segmented<Input>('Run it on', inputs, (chosen) => {
      this.input = chosen;
      this.change({});
    });
    input.set(this.input);
    this.captureButton = button('Capture', onCapture, { class: 'primary' });
    this.element = h(
      'section',
      { class: 'card lab-controls', 'aria-label': 'Lab settings' },
      h('div', { class: 'stack' }, h('label', { class: 'field' }, 'Estimator', select), this.summary),
      h('div', { class: 'stack' }, input.element, this.about),
      h('div', { class: 'stack' }, this.order, this.snr),
      h('div', { class: 'row' }, this.reseed, this.captureButton),
    );
    this.refresh();
  }

  private change(changes: Partial<Job>): void {
    Object.assign(this.settings, changes);
    this.refresh();
    this.onChange();
  }

  private refresh(): void {
    const { estimator } = this.settings;
    const paper = paperOf(estimator);
    if (paper !== this.paper) {
      this.paper = paper;
      this.order.replaceChildren(this.sliderFor('order', paper.order, ''));
      this.snr.replaceChildren(this.sliderFor('snrDb', paper.snr, ' dB'));
    }
    const isCapture = this.input === 'capture';
    this.snr.hidden = this.reseed.hidden = isCapture;
    this.captureButton.hidden = !isCapture;
    setText(this.summary, paper.estimators[estimator][1]);
    setText(this.about, isCapture ? CAPTURE_HINT : paper.experiment);
  }

  private sliderFor(key: 'order' | 'snrDb', control: Control, unit: string): HTMLElement {
    const format = (value: number): string => formatNumber(value) + unit;
    const field = slider({ ...control, step: 1, format }, (value) => this.change({ [key]: value }));
    field.set((this.settings[key] = control.initial));
    return field.element;
  }
}
