import type uPlot from 'uplot';
import { KEY_RANGE } from '../common/piano-keys.js';
import { h } from '../../ui/dom.js';
import { formatSigned } from '../../ui/format.js';
import type { ColorName } from '../../ui/theme.js';
import { Plotter, type Paint } from '../shell/plotter.js';
import type { PianoTargets } from './targets.js';
import { KEYS } from '../common/piano-keys.js';
import type { KeyRecord, Piano } from './piano.js';

const FONT = '12px system-ui, sans-serif';
const EVERY_C = KEYS.filter((midi) => midi % 12 === 0);

const axis = (paint: Paint, size: number, more: uPlot.Axis): uPlot.Axis => ({
  ...{ size, font: FONT, stroke: paint('muted'), ticks: { show: false }, grid: { stroke: paint('line'), width: 1 } },
  ...more,
});

const dots = (paint: Paint, color: ColorName, fill = color): uPlot.Series => ({
  paths: () => null,
  points: { show: true, size: 7, width: 1.5, stroke: paint(color), fill: paint(fill) },
});

/** The stretch curve with each key as it was last heard, and the fitted B with each key as it was measured. */
export class Charts {
  readonly element: HTMLElement;
  private targetSet?: PianoTargets;
  private readonly stretch = this.plotter('Stretch curve, with each key that has been heard', {}, (paint) => ({
    values: (_, cents) => cents.map((value) => formatSigned(value)),
    dots: [dots(paint, 'text')],
  }));
  private readonly inharmonicityChart = this.plotter(
    'Inharmonicity, with each key that has been measured',
    { distr: 3 },
    (paint) => ({
      values: (_, all) => all.map((value) => (/^1e/.test(value?.toExponential(0)) ? value.toPrecision(1) : '')),
      dots: [dots(paint, 'text'), dots(paint, 'bad', 'surface')],
    }),
  );

  constructor() {
    const figure = (title: string, key: string, { element }: Plotter): HTMLElement =>
      h(
        'figure',
        { class: 'card' },
        h('figcaption', { class: 'caption' }, title),
        element,
        h('p', { class: 'hint' }, key),
      );
    this.element = h(
      'div',
      { class: 'pair' },
      figure('Stretch, in cents', 'The line is the target. Dots are the keys as last heard.', this.stretch),
      figure(
        'Inharmonicity, B',
        'The line is the fit. Dots are measured keys; rings were left out.',
        this.inharmonicityChart,
      ),
    );
  }

  show({ keys }: Piano, targetSet: PianoTargets): void {
    this.targetSet = targetSet;
    const { curve } = targetSet;
    const records = new Map(keys.map((key) => [key.midi, key]));
    const along = (value: (key: KeyRecord) => number | false | undefined): (number | null)[] =>
      KEYS.map((midi) => value(records.get(midi) ?? { midi })).map((found) =>
        typeof found === 'number' ? found : null,
      );
    this.stretch.show([
      KEYS,
      curve.map(({ cents }) => cents),
      along(({ midi, frequency }) => frequency && targetSet.stretchOf(midi, frequency)),
    ]);
    this.inharmonicityChart.show([
      KEYS,
      curve.map(({ inharmonicity }) => inharmonicity),
      ...[false, true].map((outlier) =>
        along((key) => targetSet.key(key.midi).outlier === outlier && key.inharmonicity),
      ),
    ]);
  }

  private plotter(
    label: string,
    y: uPlot.Scale,
    parts: (paint: Paint) => { values: uPlot.Axis.DynamicValues; dots: uPlot.Series[] },
  ): Plotter {
    return new Plotter(label, (paint) => ({
      padding: [8, 12, 0, 0],
      scales: { x: { time: false, range: [KEY_RANGE.min - 1, KEY_RANGE.max + 1] }, y },
      axes: [
        axis(paint, 22, {
          splits: EVERY_C,
          values: () => EVERY_C.map((midi) => this.targetSet?.target(midi).label ?? ''),
        }),
        axis(paint, 52, { values: parts(paint).values }),
      ],
      series: [{}, { stroke: paint('accent'), width: 2, points: { show: false } }, ...parts(paint).dots],
    }));
  }
}
