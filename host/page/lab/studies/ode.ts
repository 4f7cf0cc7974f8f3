import { DivergenceError, odeEkf, odeKalman, odeOrbit, type Orbit } from '../../../estimators/index.js';
import { formatNumber } from '../../../ui/format.js';
import { VAN_DER_POL_STEP, VAN_DER_POL_TERMS, vanDerPol } from '../experiments/van-der-pol.js';
import type { Plot, Trace } from '../plot.js';
import type { Figure, Job, Outcome } from '../study.js';
import { CAUSES, fitWarnings } from './reliability.js';
import { excerpt, explainedFigure, qualityFigures, signalPlot, toDb, traces, type TestSignal } from './test-signal.js';

const ORBIT_LENGTH = 16_384;
/** The samples at the end of each curve that the phase portrait shows. */
const PORTRAIT_LENGTH = 3000;
const HARMONICS_SHOWN = 12;
/** The period assumed for the plots when the fit has no orbit, in samples. */
const FALLBACK_PERIOD = 600;
const FLOOR_DB = -80;

function curve(label: string, role: Trace['role'], path?: Pick<Orbit, 'signal' | 'derivative'>): Trace[] {
  return path
    ? [{ label, role, x: path.signal.slice(-PORTRAIT_LENGTH), y: path.derivative.slice(-PORTRAIT_LENGTH) }]
    : [];
}

function spectrumPlot(orbit: Orbit, xLabel: string, truth?: Orbit): Plot {
  const x = orbit.frequencies.filter((frequency) => frequency <= HARMONICS_SHOWN / orbit.period);
  const inDb = (of?: Orbit): Float64Array | undefined =>
    of?.spectrum.slice(0, x.length).map((amplitude) => Math.max(FLOOR_DB, toDb(amplitude ** 2)));
  return {
    title: 'Spectrum of the orbit',
    xLabel,
    yLabel: 'Amplitude, dB',
    traces: traces(x, ['True', 'truth', inDb(truth)], ['Fitted', 'estimate', inDb(orbit)]),
  };
}

/** Nothing, if the orbit escapes: a fit can follow a signal well and still have no orbit of its own. */
async function simulate(coefficients: ArrayLike<number>, step: number, start: number[]): Promise<Orbit | undefined> {
  try {
    return await odeOrbit(coefficients, { step, start, length: ORBIT_LENGTH });
  } catch (error) {
    if (!(error instanceof DivergenceError)) throw error;
  }
}

function trueOrbit(): Promise<Orbit | undefined> {
  const coefficients = new Float64Array(9);
  for (const { l, m, value } of VAN_DER_POL_TERMS) coefficients[3 * l + m] = value;
  return simulate(coefficients, VAN_DER_POL_STEP, [0, 1]);
}

/** `period` is in ms for a capture. One from a fit that misses the capture is not the sound's, so it is withheld. */
function periodFigure(period: number | undefined, isCapture: boolean, isDoubtful: boolean): Figure {
  if (!period) return ['Period', 'No closed orbit', 'The fitted equation does not oscillate'];
  if (!isCapture) return ['Period', formatNumber(period, 3), 'Of the fitted orbit, in the equation’s time'];
  if (isDoubtful) return ['Period', 'Not found', 'The fitted orbit is not this sound'];
  return ['Period', `${formatNumber(period, 3)} ms`, `Of the fitted orbit: ${formatNumber(1000 / period, 1)} Hz`];
}

export async function studyOde(job: Job): Promise<Outcome> {
  const { clip, order: degree } = job;
  const subject: TestSignal & { noisy: Float64Array } = clip ? excerpt(clip) : vanDerPol(job);
  const step = subject.rate ? 1000 / subject.rate : VAN_DER_POL_STEP;
  const fit = await (job.estimator === 'odeEkf' ? odeEkf : odeKalman)(subject.noisy, { step, degree });
  const last = fit.signal.length - 1;
  const orbit = await simulate(fit.coefficients, step, [fit.signal[last], fit.derivative[last]]);
  const truth = clip ? undefined : await trueOrbit();
  const terms = VAN_DER_POL_TERMS.filter(({ l }) => !clip && l <= degree).map(({ l, m, value }): Figure => [
    `Term in ${['', 'y', 'y²'][l]}${m ? 'y′' : ''}, true ${formatNumber(value)}`,
    formatNumber(fit.coefficients[l * (degree + 1) + m], 2),
    'Its coefficient in the fitted equation',
  ]);
  const warnings = fitWarnings(subject, fit, 'fitted equation', CAUSES.orbit);
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ...terms,
      periodFigure(orbit?.period, !!clip, warnings.length > 0),
      explainedFigure(fit),
    ],
    warnings,
    plots: [
      signalPlot(subject, fit.signal, orbit?.period ? step / orbit.period : 1 / FALLBACK_PERIOD),
      {
        title: 'Phase portrait',
        xLabel: 'y',
        yLabel: clip ? 'y′, per ms' : 'y′',
        plane: true,
        traces: [
          ...curve('Filtered', 'input', fit),
          ...curve('True orbit', 'truth', truth),
          ...curve('Fitted orbit', 'estimate', orbit),
        ],
      },
      ...(orbit?.period ? [spectrumPlot(orbit, clip ? 'kHz' : 'Cycles per unit of time', truth)] : []),
    ],
  };
}
