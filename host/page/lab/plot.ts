/** A plot as data, which the page draws with uPlot and the docs as SVG. */

export interface Trace {
  label: string;
  role: 'input' | 'truth' | 'estimate';
  x: Float64Array;
  y: Float64Array;
  dots?: boolean;
}

export interface Plot {
  title: string;
  xLabel: string;
  yLabel: string;
  /** Traces are functions of one shared x, unless they are curves in a plane. */
  plane?: boolean;
  /** A circle must look round. */
  round?: boolean;
  /** Left out, the axis fits the traces. */
  yRange?: [number, number];
  traces: Trace[];
}

/** The margin around the traces, as a share of their span. */
const MARGIN = 0.06;
/** The narrowest axis, as a share of its values. Ticks on a narrower one read alike, and uPlot can loop without end. */
const MIN_SPAN = 1e-3;

/** An axis that holds these values with a margin, however close they are. */
export function axisFor(low: number, high: number): [number, number] {
  const span = Math.max(high - low, MIN_SPAN * Math.max(Math.abs(low), Math.abs(high))) || 1;
  const margin = MARGIN * span + (span - (high - low)) / 2;
  return [low - margin, high + margin];
}

export function spanOf(arrays: Float64Array[]): [number, number] {
  const low = Math.min(...arrays.map((values) => values.reduce((a, b) => Math.min(a, b))));
  const high = Math.max(...arrays.map((values) => values.reduce((a, b) => Math.max(a, b))));
  return axisFor(low, high);
}

/** The x axis for a plotting area that is `aspect` times as wide as it is high. */
export function xSpanOf({ traces, round }: Plot, aspect: number): [number, number] {
  const [low, high] = spanOf(traces.map(({ x }) => x));
  return round ? [low * aspect, high * aspect] : [low, high];
}
