import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { h } from '../../ui/dom.js';
import { Surface } from '../../ui/surface.js';
import type { ColorName } from '../../ui/theme.js';
import { axisFor, spanOf, xSpanOf, type Plot, type Trace } from './plot.js';

const HEIGHT = 250;
/** The room that each axis takes, in pixels, without its label. */
const X_AXIS = 24;
const Y_AXIS = 62;
const LABEL = 18;
const PADDING = 16;
const FONT = '12px system-ui, sans-serif';
const DOT_RADIUS = 3.5;

/** Roles differ in weight and dash as well as in colour. */
const STYLES: Record<Trace['role'], { color: ColorName; width: number; dash?: number[] }> = {
  input: { color: 'muted', width: 0.75 },
  truth: { color: 'warn', width: 2, dash: [5, 4] },
  estimate: { color: 'accent', width: 1.75 },
};

const short = (value: number): string => String(Number(value.toPrecision(5))).replace(/^-/, '−');

/** uPlot's own lines need a rising x, which a curve in a plane does not have. */
const pathOf =
  ({ x, y, dots }: Trace): uPlot.Series.PathBuilder =>
  (chart) => {
    const path = new Path2D();
    const radius = DOT_RADIUS * devicePixelRatio;
    x.forEach((value, i) => {
      const [left, top] = [chart.valToPos(value, 'x', true), chart.valToPos(y[i], 'y', true)];
      if (!dots) return path.lineTo(left, top);
      path.moveTo(left + radius, top);
      path.arc(left, top, radius, 0, 2 * Math.PI);
    });
    return { stroke: path, fill: dots ? path : null };
  };

/** One plot in a card. It follows the card's width and the colour scheme until it is disposed of. */
export class Chart {
  readonly element: HTMLElement;
  private readonly palette = new Surface();
  private readonly resizes = new ResizeObserver(([{ contentRect }]) => this.resize(Math.floor(contentRect.width)));
  private readonly scheme = matchMedia('(prefers-color-scheme: dark)');
  private readonly area: HTMLElement;
  private chart?: uPlot;

  constructor(private readonly plot: Plot) {
    const { title, xLabel, yLabel, traces } = plot;
    const description = `${title}: ${traces.map(({ label }) => label).join(', ')}. ${yLabel} against ${xLabel}.`;
    this.area = h('div', { class: 'chart-area', role: 'img', 'aria-label': description });
    this.palette.canvas.hidden = true;
    this.element = h(
      'figure',
      { class: 'card chart' },
      h('figcaption', { class: 'caption' }, title),
      this.area,
      this.palette.canvas,
    );
    this.resizes.observe(this.area);
    this.scheme.onchange = () => this.draw(this.area.clientWidth);
  }

  dispose(): void {
    this.resizes.disconnect();
    this.scheme.onchange = null;
    this.chart?.destroy();
  }

  private resize(width: number): void {
    if (width > 0 && width !== this.chart?.width) requestAnimationFrame(() => this.draw(width));
  }

  private draw(width: number): void {
    if (!this.element.isConnected) return;
    const { plane, traces, xLabel, yLabel, yRange } = this.plot;
    const color = (name: ColorName): string => this.palette.color(name);
    const rule = { stroke: color('line'), width: 1 };
    const axis = (label: string): uPlot.Axis => ({
      label,
      font: FONT,
      labelFont: FONT,
      labelSize: LABEL,
      stroke: color('muted'),
      grid: rule,
      ticks: { ...rule, size: 4 },
      values: (_, ticks) => ticks.map(short),
    });
    const series = traces.map((trace): uPlot.Series => {
      const { color: name, ...line } = STYLES[trace.role];
      return {
        label: trace.label,
        stroke: color(name),
        ...line,
        dash: line.dash?.map((length) => length * devicePixelRatio),
        points: { show: false },
        ...((plane || trace.dots) && { paths: pathOf(trace) }),
        ...(trace.dots && { fill: color(name) }),
      };
    });
    const aspect = (width - Y_AXIS - LABEL - PADDING) / (HEIGHT - X_AXIS - LABEL - PADDING);
    const xRange = plane || traces.some(({ dots }) => dots) ? xSpanOf(this.plot, aspect) : undefined;
    const fitted: uPlot.Range.Function = (_, low, high) => axisFor(low, high);
    const options: uPlot.Options = {
      width,
      height: HEIGHT,
      padding: [PADDING, PADDING, 0, 0],
      scales: {
        x: { time: false, range: xRange },
        y: { range: plane ? spanOf(traces.map(({ y }) => y)) : (yRange ?? fitted) },
      },
      axes: [
        { ...axis(xLabel), size: X_AXIS },
        { ...axis(yLabel), size: Y_AXIS },
      ],
      cursor: { show: !plane, x: false, y: false, points: { show: false } },
      legend: { live: false },
      series: [{}, ...series],
    };
    // A plane's traces draw their own points, so uPlot is given only its two corners.
    const corners = xRange ?? [];
    const data = plane ? [corners, ...traces.map(() => [0, 0])] : [traces[0].x, ...traces.map(({ y }) => y)];
    this.chart?.destroy();
    this.chart = new uPlot(options, data as uPlot.AlignedData, this.area);
  }
}
