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

export function spanOf(arrays: Float64Array[]): [number, number] {
  const low = Math.min(...arrays.map((values) => values.reduce((a, b) => Math.min(a, b))));
  const high = Math.max(...arrays.map((values) => values.reduce((a, b) => Math.max(a, b))));
  const margin = MARGIN * (high - low || 1);
  return [low - margin, high + margin];
}

/** The x axis for a plotting area that is `aspect` times as wide as it is high. */
export function xSpanOf({ traces, round }: Plot, aspect: number): [number, number] {
  const [low, high] = spanOf(traces.map(({ x }) => x));
  return round ? [low * aspect, high * aspect] : [low, high];
}
