/** The messages between the Lab's view and its Worker. */
import type { Clip } from '../shell/view-api.js';
import type { EstimatorId } from './catalogue.js';
import type { Plot } from './plot.js';

export interface Job {
  estimator: EstimatorId;
  order: number;
  snrDb: number;
  seed: number;
  /** Sound to use in place of the paper's experiment. */
  clip?: Clip;
}

export type Figure = [label: string, value: string, meaning: string];

export interface Outcome {
  figures: Figure[];
  plots: Plot[];
  /** Why the figures are not to be trusted; empty if no check failed. */
  warnings: string[];
}

export type Reply = { outcome: Outcome } | { failure: string };
