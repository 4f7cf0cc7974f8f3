import * as estimators from '../../../host/estimators/index.js';
import type { Signal } from '../../../host/estimators/index.js';

const real = (signal: Signal) => ('re' in signal ? signal.re : signal);
const bucy = { frequency: 0.05, powers: [1, 0.5], noiseVariance: 0.1, amplitudeFluctuation: 1e-3 };

/** Every estimator that takes a signal, with ordinary options. */
export const CALLERS: Record<string, (signal: Signal) => Promise<object>> = {
  nhe: (signal) => estimators.nhe(signal, { harmonics: 3 }),
  printedNhe: (signal) => estimators.nhe(signal, { harmonics: 3, form: 'companion' }),
  nmse: (signal) => estimators.nmse(signal, { sinusoids: 3 }),
  printedNmse: (signal) => estimators.nmse(signal, { sinusoids: 3, form: 'companion' }),
  svdStart: (signal) => estimators.svdStart(signal, { sinusoids: 3 }),
  adaptiveComb: (signal) => estimators.adaptiveComb(signal, { harmonics: 3 }),
  kalmanBucy: (signal) => estimators.kalmanBucy(signal, bucy),
  comb: (signal) => estimators.comb(signal, { frequency: 0.05, harmonics: 3, constantWidth: 0.01 }),
  arRls: (signal) => estimators.arRls(signal, { frequencies: [0, 0.05], order: 2, forgetting: 0.98 }),
  arBatch: (signal) => estimators.arBatch(signal, { frequencies: [0, 0.05], order: 2 }),
  arEkf: (signal) => estimators.arEkf(signal, { frequency: 0.05, harmonics: 2, order: 1 }),
  hilbert: (signal) => estimators.hilbert(real(signal)),
  odeEkf: (signal) => estimators.odeEkf(real(signal), { step: 1, degree: 1 }),
  odeKalman: (signal) => estimators.odeKalman(real(signal), { step: 1, degree: 1 }),
};
