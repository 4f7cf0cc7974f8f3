import { PAPERS } from '../catalogue.js';
import type { Job, Outcome } from '../study.js';
import { studyColoured } from './coloured.js';
import { studyComb } from './comb.js';
import { studyHarmonics } from './harmonic.js';
import { studyOde } from './ode.js';

/** In the order of the papers. */
const STUDIES = [studyHarmonics, studyComb, studyColoured, studyOde];

/** Runs an estimator on its paper's experiment or on a clip, and returns what there is to show. */
export const runStudy = (job: Job): Promise<Outcome> =>
  STUDIES[PAPERS.findIndex(({ estimators }) => job.estimator in estimators)](job);
