/** The estimators that the Lab offers, by paper. */

export interface Control {
  readonly label: string;
  readonly min: number;
  readonly max: number;
  /** The paper's value. */
  readonly initial: number;
}

export interface Paper {
  readonly author: string;
  readonly experiment: string;
  readonly snr: Control;
  readonly order: Control;
  /** Each one's name, and what it is for. */
  readonly estimators: Readonly<Record<string, readonly [name: string, summary: string]>>;
}

const snr = (initial: number): Control => ({ label: 'Signal-to-noise ratio', min: -10, max: 40, initial });

export const PAPERS = [
  {
    author: 'Nishiyama',
    experiment: 'Eleven harmonics in white noise, rising by a fifth in five periods.',
    snr: snr(5),
    order: { label: 'Harmonics', min: 1, max: 16, initial: 11 },
    estimators: {
      nhe: ['NHE, modal', 'Follows a tone and its pitch, and tunes itself to the signal.'],
      nhePrinted: ['NHE, as printed', 'In companion form, with the paper’s settings. Too coarse for a recording.'],
      nmse: ['NMSE, modal', 'Follows sinusoids without knowing that they are harmonics, as in a chord.'],
      nmsePrinted: ['NMSE, as printed', 'In companion form, with the paper’s settings. Too coarse for a recording.'],
      adaptiveComb: ['Adaptive comb', 'The paper’s baseline: it averages three periods at the starting pitch.'],
    },
  },
  {
    author: 'Nishi',
    experiment: 'Sixteen harmonics of 200 Hz in white noise, whose amplitudes and pitch fluctuate.',
    snr: snr(0),
    order: { label: 'Harmonics', min: 1, max: 16, initial: 16 },
    estimators: {
      kalmanBucy: ['Kalman-Bucy filter', 'Sets each tooth of a comb by the Riccati equation.'],
      constantBw: ['Constant-BW comb', 'Every tooth is as wide as the first, which suits amplitudes that move.'],
      constantQ: ['Constant-Q comb', 'Teeth widen with frequency, which suits a pitch that moves.'],
      composite: ['Composite comb', 'Constant-BW at low harmonics, and constant-Q at high ones.'],
    },
  },
  {
    author: 'Gouraud, Auger and Guglielmi',
    experiment: 'DC and three harmonics, all of amplitude 1, in low-pass noise.',
    snr: snr(15),
    order: { label: 'Noise order', min: 0, max: 8, initial: 1 },
    estimators: {
      arRls: ['λ-RLS', 'Measures sinusoids of known frequency in coloured noise.'],
      arEkf: ['Harmonic EKF', 'Measures harmonics in coloured noise, and finds their fundamental from a guess.'],
    },
  },
  {
    author: 'Wigren, Abd-Elrady and Söderström',
    experiment: 'The Van der Pol oscillator y″ = −y + 2y′ − 2y²y′ in white noise.',
    snr: snr(15),
    order: { label: 'Polynomial degree', min: 1, max: 4, initial: 2 },
    estimators: {
      odeEkf: ['ODE EKF', 'Fits a differential equation whose orbit is the signal.'],
      odeKalman: ['ODE Kalman filter', 'The linear fit that starts the EKF. Noise biases it.'],
    },
  },
] as const satisfies readonly Paper[];

type IdsOf<Entry> = Entry extends Paper ? keyof Entry['estimators'] : never;

export type EstimatorId = IdsOf<(typeof PAPERS)[number]>;

export const paperOf = (id: EstimatorId): Paper => PAPERS.find(({ estimators }) => id in estimators) ?? PAPERS[0];
