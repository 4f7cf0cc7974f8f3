import { h, setText } from '../../ui/dom.js';
import { Chart } from './chart.js';
import type { Outcome } from './study.js';

/** A run's figures and plots, or a message in their place. */
export class Results {
  private readonly status = h('p', { class: 'lab-status', role: 'status' });
  private readonly warnings = h('div', { class: 'lab-doubts', role: 'status' });
  private readonly figures = h('dl', { class: 'lab-figures' });
  private readonly plots = h('div', { class: 'lab-plots' });
  private charts: Chart[] = [];
  readonly element = h(
    'section',
    { class: 'stack lab-results', 'aria-label': 'Results' },
    h('div', { class: 'card' }, this.warnings, this.figures, this.status),
    this.plots,
  );

  /** What is showing stays, dimmed, until the run ends. */
  setBusy(busy: boolean): void {
    this.element.ariaBusy = String(busy);
  }

  show({ figures, plots, warnings }: Outcome, message = ''): void {
    setText(this.status, message);
    this.warnings.replaceChildren(...warnings.map((doubt) => h('p', {}, h('strong', {}, 'Unreliable. '), doubt)));
    this.figures.replaceChildren(
      ...figures.map(([label, value, meaning]) =>
        h('div', {}, h('dt', {}, label), h('dd', {}, value), h('dd', { class: 'hint' }, meaning)),
      ),
    );
    this.charts.forEach((chart) => chart.dispose());
    this.charts = plots.map((plot) => new Chart(plot));
    this.plots.replaceChildren(...this.charts.map(({ element }) => element));
  }

  say(message: string): void {
    this.show({ figures: [], plots: [], warnings: [] }, message);
  }
}
