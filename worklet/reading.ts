/** What the engine measured. Levels are in dBFS, where a full-scale square wave reads 0, and never below −120. */
export interface Reading {
  /** When the reading was taken, in seconds: of audio processed by an engine, or on a node's context clock. */
  readonly time: number;
  /** The first partial, in Hz; 0 when there is no pitch. */
  readonly frequency: number;
  /** From 0 to 1: the lesser of the share of the sound at that pitch and the probability of a note. 0 when there is no pitch. */
  readonly confidence: number;
  /** One standard deviation of `frequency`, in cents; 0 when there is no pitch. */
  readonly uncertainty: number;
  /** B of a stiff string, whose partial k lies at k·f·√(1 + B·k²). */
  readonly inharmonicity: number;
  /** The first partial's cosine phase at `time`, in radians from −π to π. It drives a strobe. */
  readonly phase: number;
  /** RMS level of the input. */
  readonly inputLevel: number;
  /** RMS level of the output. */
  readonly outputLevel: number;
  /** Recent peak of the input. */
  readonly inputPeak: number;
  /** Recent peak of the output. */
  readonly outputPeak: number;
  /** RMS level of the estimated noise; −120 in `tuner` mode. */
  readonly noiseLevel: number;
  /** How likely it is that wanted sound is present, from 0 to 1; 0 in `tuner` mode. */
  readonly speechProbability: number;
  /** The mains frequency being cancelled, in Hz; 0 when there is no hum. */
  readonly humFrequency: number;
  /** RMS level of each harmonic that is being followed, lowest first; empty when there is no pitch. */
  readonly harmonicLevels: readonly number[];
  /** The cosine phase at `time` of each of those harmonics, in radians from −π to π. */
  readonly harmonicPhases: readonly number[];
}

/** The order in which dsp-as/chain/report.ts writes a reading. A count and (level, phase) pairs follow. */
const FIELDS = [
  'time',
  'frequency',
  'confidence',
  'uncertainty',
  'inharmonicity',
  'phase',
  'inputLevel',
  'outputLevel',
  'inputPeak',
  'outputPeak',
  'noiseLevel',
  'speechProbability',
  'humFrequency',
] as const;

/** Unpacks a reading. `startTime` is the time of the engine's first sample on the caller's clock. */
export function decodeReading(packed: Float64Array, startTime = 0): Reading {
  const fields = {} as Record<(typeof FIELDS)[number], number>;
  FIELDS.forEach((name, index) => (fields[name] = packed[index]));
  fields.time += startTime;
  const harmonicLevels: number[] = [];
  const harmonicPhases: number[] = [];
  for (let at = FIELDS.length + 1, left = packed[FIELDS.length]; left > 0; left--) {
    harmonicLevels.push(packed[at++]);
    harmonicPhases.push(packed[at++]);
  }
  return Object.assign(fields, { harmonicLevels, harmonicPhases });
}
