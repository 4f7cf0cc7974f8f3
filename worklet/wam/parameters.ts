/** The parameter table as a DAW sees it: every value is a number, and MIDI out has some more. */
import type { WamParameterConfiguration, WamParameterInfo } from '@webaudiomodules/api';
import getWamParameterInfo from '@webaudiomodules/sdk/src/WamParameterInfo.js';
import { A4_HZ } from '../notes/keys.js';
import { ROOTS, SCALES } from '../notes/scales.js';
import { PARAMETERS, toNumber, type Parameter, type ParameterValue } from '../parameters.js';
import { DEFAULT_BEND_SEMITONES } from './note-follower.js';
import { PROCESSOR_NAME } from './protocol.js';

type Renamed<Row> = Row extends unknown ? Omit<Row, 'name'> & { readonly name: string } : never;
export type WamRow = Renamed<Parameter>;

export const MIDI_OUT: WamRow = {
  name: 'midi',
  label: 'MIDI out',
  description: 'Send the tracked pitch as notes and pitch bend',
  kind: 'switch',
  default: false,
};

export const MIDI_SETTINGS: readonly WamRow[] = [
  {
    name: 'minNote',
    label: 'Shortest note',
    description: 'A note must last this long before it is sent',
    kind: 'number',
    unit: 'ms',
    min: 0,
    max: 500,
    default: 0,
  },
  {
    name: 'bendRange',
    label: 'Bend range',
    description: 'The range of pitch bend either way; at 0 none is sent',
    kind: 'integer',
    unit: 'semitones',
    min: 0,
    max: 24,
    default: DEFAULT_BEND_SEMITONES,
  },
  {
    name: 'a4',
    label: 'A4',
    description: 'The pitch standard of the notes and of the dial',
    kind: 'number',
    unit: 'Hz',
    min: 390,
    max: 490,
    default: A4_HZ,
  },
  {
    name: 'scale',
    label: 'Scale',
    description: 'Each note is sent as the nearest of this scale',
    kind: 'choice',
    choices: Object.keys(SCALES),
    default: 'chromatic',
  },
  {
    name: 'root',
    label: 'Root',
    description: "The scale's first note",
    kind: 'choice',
    choices: ROOTS,
    default: ROOTS[0],
  },
];

/** The engine's parameters keep their indices. */
export const ROWS: readonly WamRow[] = [...PARAMETERS, MIDI_OUT, ...MIDI_SETTINGS];

const INDICES = new Map<unknown, number>(ROWS.map(({ name }, index) => [name, index]));

/** −1 for an unknown name. */
export const indexOf = (name: unknown): number => INDICES.get(name) ?? -1;

export const numberOf = (row: WamRow, value: unknown): number => toNumber(row as Parameter, value as ParameterValue);

export function valueOf(row: WamRow, number: number): ParameterValue {
  if (row.kind === 'choice') return row.choices[number] as ParameterValue;
  return row.kind === 'switch' ? number === 1 : number;
}

/** Spreads a range of frequencies over an automation lane about as a logarithm would. */
const FREQUENCY_SKEW = 3;

function configuration(row: WamRow): WamParameterConfiguration {
  const common = { label: row.label, defaultValue: numberOf(row, row.default) };
  if (row.kind === 'switch') return { ...common, type: 'boolean' };
  if (row.kind === 'choice') return { ...common, type: 'choice', choices: [...row.choices] };
  const range = { ...common, minValue: row.min, maxValue: row.max, units: row.unit };
  if (row.kind === 'integer') return { ...range, type: 'int', discreteStep: 1 };
  return { ...range, type: 'float', exponent: row.unit === 'Hz' ? FREQUENCY_SKEW : 0 };
}

class Info extends getWamParameterInfo(PROCESSOR_NAME) {
  /** The SDK's version returns undefined for anything but a choice. */
  override valueString(value: number): string {
    if (this.type === 'choice') return this.choices[Math.round(value)];
    if (this.type === 'boolean') return Math.round(value) ? 'on' : 'off';
    return `${Number(value.toPrecision(4))} ${this.units}`.trim();
  }
}

export const INFOS: readonly WamParameterInfo[] = ROWS.map((row) => new Info(row.name, configuration(row)));

const LOWEST = indexOf('minPitch');
const HIGHEST = indexOf('maxPitch');
const NARROWEST_RANGE_HZ = 1;

/**
 * What the engine is given for a value. Two automation lanes can cross, so the ends of the pitch range are kept as
 * the host set them and put in order here.
 */
export function effective(values: Float64Array, index: number): number {
  if (index !== LOWEST && index !== HIGHEST) return values[index];
  const { minValue } = INFOS[LOWEST];
  const highest = Math.max(values[LOWEST], values[HIGHEST], minValue + NARROWEST_RANGE_HZ);
  return index === HIGHEST ? highest : Math.min(values[LOWEST], values[HIGHEST], highest - NARROWEST_RANGE_HZ);
}
