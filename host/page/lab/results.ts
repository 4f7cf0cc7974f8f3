import { h, setText } from '../../ui/dom.js';
import { Chart } from './chart.js';
import type { Outcome } from './study.js';

/** A run's figures and plots, or a message in their place. */
export class Results {
  private readonly status = h('p', { class: 'lab-status', role: 'status' });
  private readonly figures = h('dl', { class: 'lab-figures' });
  private readonly plots = h('div', { class: 'lab-plots' });
  private charts: Chart[] = [];
  readonly element = h(
    'section',
    { class: 'stack lab-results', 'aria-label': 'Results' },
    h('div', { class: 'card' }, this.figures, this.status),
    this.plots,
  );

  /** What is showing stays, dimmed, until the run ends. */
  setBusy(busy: boolean): void {
    this.element.ariaBusy = String(busy);
  }

  show({ figures, plots }: Outcome, message = ''): void {
    setText(this.status, message);
    this.figures.replaceChildren(
      ...figures.map(([label, value]) => h('div', {}, h('dt', { class: 'hint' }, label), h('dd', {}, value))),
    );
    this.charts.forEach((chart) => chart.dispose());
    this.charts = plots.map((plot) => new Chart(plot));
    this.plots.replaceChildren(...this.charts.map(({ element }) => element));
  }

  say(message: string): void {
    this.show({ figures: [], plots: [] }, message);
  }
}
