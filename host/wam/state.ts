/** The plugin's saved state. It holds names and not indices, so it outlives a change in the table's order. */
import { NOISE_BANDS } from '../../worklet/core.js';
import { DEFAULTS, type ParameterValue } from '../../worklet/parameters.js';
import { checkNumber, withChanges } from '../../worklet/validation.js';
import { MIDI_OUT, ROWS, numberOf, type WamRow } from '../../worklet/wam/parameters.js';
import type { Snapshot } from '../../worklet/wam/protocol.js';

/** Version 1 is the same, but never has `noise`. */
const VERSION = 2;
const READABLE_VERSIONS = [1, VERSION];
/** From the engine's own floor to above the loudest input that it takes. */
const NOISE_RANGE = { kind: 'number', unit: 'dB', min: -220, max: 80 } as const;
const STEPS_PER_DB = 100;
/** A reason quotes the state, which may be of any size. */
const LONGEST_REASON = 200;

export interface State {
  version: number;
  parameters: Record<string, ParameterValue>;
  /** What Freeze holds: the density of each band, in dBFS per Hz. */
  noise?: number[];
}

/** Lets each end of the pitch range be checked alone, since automation may have left them crossed. */
const OPEN_RANGE = { ...DEFAULTS, minPitch: -Infinity, maxPitch: Infinity };

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function valueOf(row: WamRow, number: number): ParameterValue {
  if (row.kind === 'choice') return row.choices[number] as ParameterValue;
  return row.kind === 'switch' ? number === 1 : number;
}

function decibelsOf(density: number): number {
  const level = Math.round(STEPS_PER_DB * 10 * Math.log10(density)) / STEPS_PER_DB;
  return Math.max(NOISE_RANGE.min, Math.min(NOISE_RANGE.max, level)) || 0; // JSON has no −0.
}

export function toState({ values, noise }: Snapshot): State {
  const parameters = Object.fromEntries(ROWS.map((row, index) => [row.name, valueOf(row, values[index])]));
  return { version: VERSION, parameters, ...(noise && { noise: Array.from(noise, decibelsOf) }) };
}

function checkedNumber(row: WamRow, value: unknown): number {
  if (value === undefined) return numberOf(row, row.default);
  if (row !== MIDI_OUT) return numberOf(row, withChanges(OPEN_RANGE, { [row.name]: value })[row.name as never]);
  if (typeof value !== 'boolean') throw new Error(`${row.name} must be true or false`);
  return numberOf(row, value);
}

function checkedNoise(noise: unknown): Float32Array | undefined {
  if (noise === undefined || noise === null) return undefined;
  if (!Array.isArray(noise) || noise.length !== NOISE_BANDS) throw new Error(`noise must be ${NOISE_BANDS} numbers`);
  return Float32Array.from(noise, (level, band) => 10 ** (checkNumber(`noise[${band}]`, level, NOISE_RANGE) / 10));
}

function parse(state: unknown): Snapshot {
  if (!isRecord(state)) throw new Error('it is not an object');
  const { version, parameters, noise } = state;
  if (typeof version !== 'number') throw new Error('it has no version number');
  if (!READABLE_VERSIONS.includes(version)) {
    throw new Error(`its version is ${version}, and this release reads versions ${READABLE_VERSIONS.join(' and ')}`);
  }
  if (!isRecord(parameters)) throw new Error('it has no parameters');
  const stranger = Object.keys(parameters).find((name) => !ROWS.some((row) => row.name === name));
  if (stranger !== undefined) throw new Error(`${JSON.stringify(stranger)} is not a parameter`);
  const values = Float64Array.from(ROWS, (row) => checkedNumber(row, parameters[row.name]));
  return { values, noise: version === 1 ? undefined : checkedNoise(noise) };
}

/** Reads a state, with the default for any parameter that it lacks, or throws an error that says what is wrong. */
export function fromState(state: unknown): Snapshot {
  try {
    return parse(state);
  } catch (cause) {
    const reason = (cause as Error).message.slice(0, LONGEST_REASON);
    throw new Error(`Kalmonic cannot restore this state: ${reason}`, { cause });
  }
}

/** As `fromState`, but hosts that have nothing to restore pass nothing, null or an empty object. */
export function fromInitialState(state: unknown): Snapshot {
  const isBlank = state === undefined || state === null || (isRecord(state) && Object.keys(state).length === 0);
  return fromState(isBlank ? { version: VERSION, parameters: {} } : state);
}
