/** The one table of parameters. AudioParams, validation, DAW info, flags and controls all derive from it. */

/** Every setting of the engine. */
export interface KalmonicParameters {
  /** `speech` denoises a voice, `instrument` lifts a pitched sound out of noise, `tuner` only analyses. */
  mode: 'speech' | 'instrument' | 'tuner';
  /** The most that is taken off, in dB. */
  reduction: number;
  /** The share of processed sound in the output, from 0 to 1. */
  mix: number;
  /** Passes the input through, with the same delay. */
  bypass: boolean;
  /** What the output carries. */
  listen: 'output' | 'harmonics' | 'removed';
  /** The mains frequency whose hum is cancelled. */
  hum: 'off' | 'auto' | '50' | '60';
  /** Holds the noise estimate where it is. */
  freeze: boolean;
  /** How the comb's teeth widen with harmonic number. */
  comb: 'adaptive' | 'constant-bw' | 'constant-q' | 'composite';
  /** The −3 dB width of the comb's first tooth, in Hz. */
  bandwidth: number;
  /** How many harmonics the pitch estimator follows. */
  harmonics: number;
  /** The lowest pitch that is reported, in Hz. */
  minPitch: number;
  /** The highest pitch that is reported, in Hz. */
  maxPitch: number;
  /** From 0 to 1. More reads fainter notes, and reads them sooner; less gives fewer false ones. */
  sensitivity: number;
  /** `studio` takes off more noise than `low`. It delays speech by 32 ms and an instrument by 91 ms, in place of 8. */
  latency: 'low' | 'studio';
  /** In `speech` mode, how much of the room's reverberation after its first 50 ms is taken off, from 0 to 1. */
  dereverb: number;
  /** In `speech` mode, keeps held notes as well as talk. Without it, music, sirens and motors are removed more fully. */
  singing: boolean;
  /** The channel of a stereo input that the pitch is read from. The output keeps both. */
  input: 'both' | 'left' | 'right';
}

export type ParameterName = keyof KalmonicParameters;
export type ParameterValue = KalmonicParameters[ParameterName];

/** Any of the parameters. `hum` also takes the numbers 50 and 60. */
export type ParameterChanges = Partial<Omit<KalmonicParameters, 'hum'>> & { hum?: KalmonicParameters['hum'] | 50 | 60 };

interface Described {
  readonly name: ParameterName;
  readonly label: string;
  readonly description: string;
}

export interface NumberParameter extends Described {
  /** A `continuous` parameter is an AudioParam. The other kinds go by message. */
  readonly kind: 'continuous' | 'number' | 'integer';
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly default: number;
}

export interface ChoiceParameter extends Described {
  readonly kind: 'choice';
  readonly choices: readonly string[];
  readonly default: string;
}

export interface SwitchParameter extends Described {
  readonly kind: 'switch';
  readonly default: boolean;
}

export type Parameter = NumberParameter | ChoiceParameter | SwitchParameter;

const PITCH_RANGE = { kind: 'number', unit: 'Hz', min: 25, max: 4500 } as const;

/** Choices are in the order of the enums in dsp-as/settings.ts. */
export const PARAMETERS: readonly Parameter[] = [
  {
    name: 'mode',
    label: 'Mode',
    description: 'Denoise a voice, lift an instrument out of noise, or only read the pitch',
    kind: 'choice',
    choices: ['speech', 'instrument', 'tuner'],
    default: 'speech',
  },
  {
    name: 'reduction',
    label: 'Reduction',
    description: 'The most that is taken off',
    kind: 'continuous',
    unit: 'dB',
    min: 0,
    max: 60,
    default: 30,
  },
  {
    name: 'mix',
    label: 'Mix',
    description: 'The share of processed sound in the output',
    kind: 'continuous',
    unit: '',
    min: 0,
    max: 1,
    default: 1,
  },
  {
    name: 'bypass',
    label: 'Bypass',
    description: 'Pass the input through, with the same delay',
    kind: 'switch',
    default: false,
  },
  {
    name: 'listen',
    label: 'Listen to',
    description: 'The cleaned sound, its harmonics alone, or what was removed',
    kind: 'choice',
    choices: ['output', 'harmonics', 'removed'],
    default: 'output',
  },
  {
    name: 'hum',
    label: 'Mains hum',
    description: 'The mains frequency whose hum is cancelled',
    kind: 'choice',
    choices: ['off', 'auto', '50', '60'],
    default: 'auto',
  },
  {
    name: 'freeze',
    label: 'Freeze noise',
    description: 'Hold the noise estimate where it is',
    kind: 'switch',
    default: false,
  },
  {
    name: 'comb',
    label: 'Comb type',
    description: "How the comb's teeth widen with harmonic number",
    kind: 'choice',
    choices: ['adaptive', 'constant-bw', 'constant-q', 'composite'],
    default: 'adaptive',
  },
  {
    name: 'bandwidth',
    label: 'Bandwidth',
    description: "The width of the comb's first tooth",
    kind: 'continuous',
    unit: 'Hz',
    min: 1,
    max: 200,
    default: 20,
  },
  {
    name: 'harmonics',
    label: 'Harmonics',
    description: 'How many harmonics the pitch estimator follows',
    kind: 'integer',
    unit: '',
    min: 1,
    max: 24,
    default: 12,
  },
  {
    name: 'minPitch',
    label: 'Lowest pitch',
    description: 'The lowest pitch that is reported',
    ...PITCH_RANGE,
    default: PITCH_RANGE.min,
  },
  {
    name: 'maxPitch',
    label: 'Highest pitch',
    description: 'The highest pitch that is reported',
    ...PITCH_RANGE,
    default: PITCH_RANGE.max,
  },
  {
    name: 'sensitivity',
    label: 'Sensitivity',
    description: 'More reads fainter notes; less gives fewer false ones',
    kind: 'number',
    unit: '',
    min: 0,
    max: 1,
    default: 0.5,
  },
  {
    name: 'latency',
    label: 'Latency',
    description: 'Studio takes off more noise, and delays speech by 32 ms and music by 91 ms in place of 8',
    kind: 'choice',
    choices: ['low', 'studio'],
    default: 'low',
  },
  {
    name: 'dereverb',
    label: 'Dereverb',
    description: "For speech, how much of the room's reverberation is taken off",
    kind: 'number',
    unit: '',
    min: 0,
    max: 1,
    default: 0,
  },
  {
    name: 'singing',
    label: 'Keep singing',
    description: 'For speech, keep held notes too; without it, music, sirens and motors are removed more fully',
    kind: 'switch',
    default: true,
  },
  {
    name: 'input',
    label: 'Pitch from',
    description: 'The channel of a stereo input that the pitch is read from',
    kind: 'choice',
    choices: ['both', 'left', 'right'],
    default: 'both',
  },
];

export const DEFAULTS = Object.fromEntries(
  PARAMETERS.map((parameter) => [parameter.name, parameter.default]),
) as unknown as Readonly<KalmonicParameters>;

/** A value as the DSP and a DAW hold it: a choice by its index, a switch as 0 or 1. */
export function toNumber(parameter: Parameter, value: ParameterValue): number {
  return parameter.kind === 'choice' ? parameter.choices.indexOf(value as string) : Number(value);
}

/** The least and the greatest number that `toNumber` gives for a parameter. */
export function numberRange(parameter: Parameter): [min: number, max: number] {
  if (parameter.kind === 'choice') return [0, parameter.choices.length - 1];
  return parameter.kind === 'switch' ? [0, 1] : [parameter.min, parameter.max];
}
