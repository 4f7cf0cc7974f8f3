/** What the Lab's view and its Worker say to each other. */
import type { Clip } from '../view.js';
import type { EstimatorId } from './catalogue.js';

export interface Job {
  estimator: EstimatorId;
  order: number;
  snrDb: number;
  seed: number;
  /** Sound to use in place of the paper's experiment. */
  clip?: Clip;
}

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
  /** Left out, the axis fits the traces. */
  yRange?: [number, number];
  traces: Trace[];
}

export type Figure = [label: string, value: string];

export interface Outcome {
  figures: Figure[];
  plots: Plot[];
}

export type Reply = { outcome: Outcome } | { failure: string };
