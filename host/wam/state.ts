/** The plugin's saved state. It holds names and not indices, so it outlives a change in the table's order. */
import { NOISE_BANDS, NOISE_DETAILS } from '../../worklet/core.js';
import type { Parameter, ParameterValue } from '../../worklet/parameters.js';
import { checkNumber, checkValue } from '../../worklet/validation.js';
import { ROWS, indexOf, numberOf, valueOf, type WamRow } from '../../worklet/wam/parameters.js';
import type { Snapshot } from '../../worklet/wam/protocol.js';

/**
 * Before version 4, `speech` mode ignored `latency`, and there was no `dereverb`, `singing`, `input` or setting of
 * MIDI out. Version 2 never has `profile`, and version 1 never has `noise` either.
 */
const VERSION = 4;
const READABLE_VERSIONS = [1, 2, 3, VERSION];
/** From the engine's own floor to above the loudest input that it takes. */
const NOISE_RANGE = { kind: 'number', unit: 'dB', min: -220, max: 80 } as const;
const MODE = indexOf('mode');
const LATENCY = indexOf('latency');
const STEPS_PER_DB = 100;
/** A reason quotes the state, which may be of any size. */
const LONGEST_REASON = 200;

export interface State {
  version: number;
  parameters: Record<string, ParameterValue>;
  /** What Freeze holds: the density of each band, in dBFS per Hz. */
  noise?: number[];
  /** If `instrument` mode learned that: the same in steps of 5.86 Hz, from 0 to 24 kHz. */
  profile?: number[];
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function decibelsOf(density: number): number {
  const level = Math.round(STEPS_PER_DB * 10 * Math.log10(density)) / STEPS_PER_DB;
  return Math.max(NOISE_RANGE.min, Math.min(NOISE_RANGE.max, level)) || 0; // JSON has no −0.
}

export function toState({ values, noise }: Snapshot): State {
  const parameters = Object.fromEntries(ROWS.map((row, index) => [row.name, valueOf(row, values[index])]));
  const state: State = { version: VERSION, parameters };
  const levels = Array.from(noise ?? [], decibelsOf);
  if (levels.length > 0) state.noise = levels.slice(0, NOISE_BANDS);
  if (levels.length > NOISE_BANDS) state.profile = levels.slice(NOISE_BANDS);
  return state;
}

/** Each is checked alone, since automation may have left the ends of the pitch range crossed. */
const checkedNumber = (row: WamRow, value: unknown): number =>
  numberOf(row, value === undefined ? row.default : checkValue(row as Parameter, value));

function densitiesOf(name: string, levels: unknown, count: number): number[] {
  if (levels === undefined || levels === null) return [];
  if (!Array.isArray(levels) || levels.length !== count) throw new Error(`${name} must be ${count} numbers`);
  return Array.from(levels, (level, index) => 10 ** (checkNumber(`${name}[${index}]`, level, NOISE_RANGE) / 10));
}

function checkedNoise(version: number, { noise, profile }: Record<string, unknown>): Float32Array | undefined {
  const bands = version < 2 ? [] : densitiesOf('noise', noise, NOISE_BANDS);
  if (bands.length === 0) return undefined;
  return Float32Array.from([...bands, ...(version < 3 ? [] : densitiesOf('profile', profile, NOISE_DETAILS))]);
}

function parse(state: unknown): Snapshot {
  if (!isRecord(state)) throw new Error('it is not an object');
  const { version, parameters } = state;
  if (typeof version !== 'number') throw new Error('it has no version number');
  if (!READABLE_VERSIONS.includes(version)) {
    throw new Error(`its version is ${version}, and this release reads versions 1 to ${VERSION}`);
  }
  if (!isRecord(parameters)) throw new Error('it has no parameters');
  const stranger = Object.keys(parameters).find((name) => !ROWS.some((row) => row.name === name));
  if (stranger !== undefined) throw new Error(`${JSON.stringify(stranger)} is not a parameter`);
  const values = Float64Array.from(ROWS, (row) => checkedNumber(row, parameters[row.name]));
  // Such a project was timed with the `low` delay.
  if (version < 4 && valueOf(ROWS[MODE], values[MODE]) === 'speech') values[LATENCY] = numberOf(ROWS[LATENCY], 'low');
  return { values, noise: checkedNoise(version, state) };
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
