// A piano's inharmonicity B along the keyboard, from a few measured keys.
//
// On the treble bridge, B grows by a steady factor from key to key as the strings shorten. On the bass bridge it grows
// the other way, as the case stops them from lengthening. Each bridge is a straight line in log B, and B is their sum.
// The four parameters are fitted with priors from ordinary pianos, so that any number of keys gives a usable curve.

export const INHARMONICITY_RANGE = { kind: 'number', unit: '', min: 1e-6, max: 0.1 } as const;

export interface Measurement {
  /** The key's MIDI number. */
  readonly midi: number;
  readonly inharmonicity: number;
}

/** The keys at which the bass and the treble line have their level: A0 and C4. */
const [BASS_KEY, TREBLE_KEY] = [21, 60];
/** The bass line's log B and its slope per key, then the treble line's. The treble triples in an octave. */
const TYPICAL = [Math.log(3e-4), -0.07, Math.log(3e-4), Math.log(3) / 12];
/** How far pianos differ in each, from a concert grand to a spinet. */
const SPREAD = [1, 0.04, 0.5, 0.01];
/** How far a key lies from its bridge's line, in log B: assumed at first, and the least that a good fit may claim. */
const SCATTER = { usual: 0.15, least: 0.001 };
/** A key that is off by more than this factor is an outlier: a bad measurement, or an unusual string. */
const OUTLIER = Math.log(1.7);
/** With fewer keys than this, the residuals say little of the scatter. */
const KEYS_FOR_SCATTER = 8;
const ROUNDS = 4;
const ITERATIONS = 20;
/** Each step goes this share of the way, which keeps it from overshooting where the two lines cross. */
const DAMPING = 0.5;

function evaluate(lines: readonly number[], midi: number): { logB: number; gradient: number[] } {
  const [fromBass, fromTreble] = [midi - BASS_KEY, midi - TREBLE_KEY];
  const bass = Math.exp(lines[0] + lines[1] * fromBass);
  const treble = Math.exp(lines[2] + lines[3] * fromTreble);
  const share = bass / (bass + treble);
  return { logB: Math.log(bass + treble), gradient: [share, share * fromBass, 1 - share, (1 - share) * fromTreble] };
}

const residual = (lines: readonly number[], { midi, inharmonicity }: Measurement): number =>
  Math.log(inharmonicity) - evaluate(lines, midi).logB;

/** Solves a positive definite system whose rows end with their right-hand side. */
function solve(rows: number[][]): number[] {
  rows.forEach((pivot, column) => {
    for (const row of rows.filter((other) => other !== pivot)) {
      const factor = row[column] / pivot[column];
      pivot.forEach((value, index) => (row[index] -= factor * value));
    }
  });
  return rows.map((row, index) => row[rows.length] / row[index]);
}

/** Gauss–Newton with Cauchy weights, so that an outlier has almost no influence. */
function fit(start: readonly number[], measured: readonly Measurement[], scatter: number): readonly number[] {
  let lines = start;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const rows = lines.map((value, index) =>
      [...lines.map((_, column) => Number(column === index)), TYPICAL[index] - value].map(
        (entry) => entry / SPREAD[index] ** 2,
      ),
    );
    for (const key of measured) {
      const error = residual(lines, key);
      const terms = [...evaluate(lines, key.midi).gradient, error];
      const weight = 1 / (scatter ** 2 + error ** 2 / 4);
      rows.forEach((row, index) => terms.forEach((term, column) => (row[column] += weight * terms[index] * term)));
    }
    const step = solve(rows);
    lines = lines.map((value, index) => value + DAMPING * step[index]);
  }
  return lines;
}

function scatterOf(lines: readonly number[], keys: readonly Measurement[]): number {
  if (keys.length < KEYS_FOR_SCATTER) return SCATTER.usual;
  const squares = keys.reduce((sum, key) => sum + residual(lines, key) ** 2, 0);
  return Math.max(SCATTER.least, Math.sqrt(squares / (keys.length - TYPICAL.length)));
}

/** B at any key, and the measurements that were left out. */
export function fitInharmonicity(measured: readonly Measurement[]): {
  at(midi: number): number;
  outliers: Measurement[];
} {
  const rough = fit(TYPICAL, measured, SCATTER.usual);
  const outliers = measured.filter((key) => Math.abs(residual(rough, key)) > OUTLIER);
  const kept = measured.filter((key) => !outliers.includes(key));
  // The better the keys agree with the lines, the less the priors count.
  let lines = rough;
  for (let round = 0; round < ROUNDS; round++) lines = fit(lines, kept, scatterOf(lines, kept));
  const { min, max } = INHARMONICITY_RANGE;
  return { at: (midi) => Math.max(min, Math.min(max, Math.exp(evaluate(lines, midi).logB))), outliers };
}
