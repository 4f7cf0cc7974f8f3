import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { h } from '../../ui/dom.js';
import { Surface } from '../../ui/surface.js';
import type { ColorName } from '../../ui/theme.js';

/** A theme colour, as uPlot asks for it at each drawing. */
export type Paint = (name: ColorName) => () => string;

/** A uPlot chart whose data changes. It fills its element, which gets its size in CSS, and follows the theme. */
export class Plotter {
  readonly element = h('div', { class: 'plotter', role: 'img' });
  private readonly chart: uPlot;

  constructor(label: string, options: (paint: Paint) => Omit<uPlot.Options, 'width' | 'height'>) {
    const palette = new Surface();
    palette.canvas.hidden = true;
    this.element.ariaLabel = label;
    this.element.append(palette.canvas);
    const plain = { width: 1, height: 1, cursor: { show: false }, legend: { show: false } };
    const chosen = options((name) => () => palette.color(name));
    this.chart = new uPlot({ ...plain, ...chosen }, [[], ...chosen.series.slice(1).map(() => [])], this.element);
    const fit = (): void => {
      const { clientWidth: width, clientHeight: height } = this.element;
      palette.forget();
      if (width > 0) this.chart.setSize({ width, height });
    };
    new ResizeObserver(fit).observe(this.element);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', fit);
  }

  show(data: uPlot.AlignedData): void {
    this.chart.setData(data);
  }
}
