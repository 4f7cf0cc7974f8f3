import { attempt } from './attempt.js';
import { h } from './dom.js';
import { define, KalmonicElement } from './element.js';
import { fraction } from './format.js';
import { levelBetween } from './level-between.js';
import { css } from './styles.js';
import { Surface } from './surface.js';
import type { ColorName } from './theme.js';

const [LOWEST_HZ, HIGHEST_HZ] = [30, 20_000];
const [FLOOR_DB, CEILING_DB] = [-120, -20];
const TICKS_HZ = [100, 1000, 10_000];
/** Long enough to resolve the lines of mains hum. */
const WINDOW_SECONDS = 0.085;
const MARGIN = 6;

const STYLES = css`
  canvas {
    display: block;
    width: 100%;
    height: 11rem;
    border-radius: var(--control-radius);
    background: var(--inset);
  }
`;

/** One output of a node, as it is drawn. */
export interface Trace {
  readonly label: string;
  readonly output: number;
  readonly color: ColorName;
}

/** The spectra of a node's outputs, each over the one before. It listens only while it is drawn. */
export class Spectrum extends KalmonicElement {
  private readonly surface = new Surface();
  private readonly analysers: AnalyserNode[];
  private readonly levels: Float32Array<ArrayBuffer>;

  constructor(
    private readonly node: AudioNode,
    private readonly traces: readonly Trace[],
  ) {
    super(STYLES);
    const fftSize = 2 ** Math.round(Math.log2(WINDOW_SECONDS * node.context.sampleRate));
    this.analysers = traces.map(() => new AnalyserNode(node.context, { fftSize }));
    this.levels = new Float32Array(fftSize / 2);
    const label = `Spectrum: ${traces.map((trace) => trace.label).join(' and ')}`;
    this.root.append(h('div', { role: 'img', 'aria-label': label }, this.surface.canvas));
  }

  refresh(): void {
    this.invalidate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const analyser of this.analysers) attempt(() => this.node.disconnect(analyser));
  }

  protected override draw(): void {
    const { surface, levels, node } = this;
    const { context, width, height } = surface.begin();
    const hzAt = (x: number): number => LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (x / width);
    const binAt = (x: number): number => (2 * levels.length * hzAt(x)) / node.context.sampleRate;
    Object.assign(context, { font: '12px system-ui, sans-serif', textBaseline: 'top', textAlign: 'left' });
    for (const hz of TICKS_HZ) {
      const x = Math.round(width * fraction(Math.log(hz), Math.log(LOWEST_HZ), Math.log(HIGHEST_HZ)));
      Object.assign(context, { fillStyle: surface.color('line') }).fillRect(x, 0, 1, height);
      context.fillStyle = surface.color('muted');
      const text = hz < 1000 ? `${hz} Hz` : `${hz / 1000} kHz`;
      const room = context.measureText(text).width + MARGIN;
      context.fillText(text, x + room < width ? x + MARGIN : x - room, MARGIN);
    }
    this.traces.forEach(({ label, output, color }, index) => {
      // A host that rewires the node disconnects everything, and connecting twice does nothing.
      node.connect(this.analysers[index], output);
      this.analysers[index].getFloatFrequencyData(levels);
      context.beginPath();
      context.moveTo(0, height);
      for (let x = 0; x <= width; x++) {
        context.lineTo(
          x,
          height * (1 - fraction(levelBetween(levels, binAt(x - 0.5), binAt(x + 0.5)), FLOOR_DB, CEILING_DB)),
        );
      }
      context.lineTo(width, height);
      Object.assign(context, { fillStyle: surface.color(color), globalAlpha: 0.75 }).fill();
      Object.assign(context, { globalAlpha: 1 }).fillText(label, MARGIN, MARGIN + 16 * index);
    });
  }
}

define('kalmonic-spectrum', Spectrum);
