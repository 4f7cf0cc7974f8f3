/** The plugin's saved state. It holds names and not indices, so it outlives a change in the table's order. */
import { DEFAULTS, type ParameterValue } from '../../worklet/parameters.js';
import { withChanges } from '../../worklet/validation.js';
import { MIDI_OUT, ROWS, numberOf, type WamRow } from '../../worklet/wam/parameters.js';

const VERSION = 1;
/** A reason quotes the state, which may be of any size. */
const LONGEST_REASON = 200;

export interface State {
  version: number;
  parameters: Record<string, ParameterValue>;
}

/** Lets each end of the pitch range be checked alone, since automation may have left them crossed. */
const OPEN_RANGE = { ...DEFAULTS, minPitch: -Infinity, maxPitch: Infinity };

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function valueOf(row: WamRow, number: number): ParameterValue {
  if (row.kind === 'choice') return row.choices[number] as ParameterValue;
  return row.kind === 'switch' ? number === 1 : number;
}

export function toState(values: Float64Array): State {
  const parameters = Object.fromEntries(ROWS.map((row, index) => [row.name, valueOf(row, values[index])]));
  return { version: VERSION, parameters };
}

function checkedNumber(row: WamRow, value: unknown): number {
  if (value === undefined) return numberOf(row, row.default);
  if (row !== MIDI_OUT) return numberOf(row, withChanges(OPEN_RANGE, { [row.name]: value })[row.name as never]);
  if (typeof value !== 'boolean') throw new Error(`${row.name} must be true or false`);
  return numberOf(row, value);
}

function parse(state: unknown): Float64Array {
  if (!isRecord(state)) throw new Error('it is not an object');
  const { version, parameters } = state;
  if (typeof version !== 'number') throw new Error('it has no version number');
  if (version !== VERSION) throw new Error(`its version is ${version}, and this release reads version ${VERSION}`);
  if (!isRecord(parameters)) throw new Error('it has no parameters');
  const stranger = Object.keys(parameters).find((name) => !ROWS.some((row) => row.name === name));
  if (stranger !== undefined) throw new Error(`${JSON.stringify(stranger)} is not a parameter`);
  return Float64Array.from(ROWS, (row) => checkedNumber(row, parameters[row.name]));
}

/** The value of each row, its default if the state has none, or an error that says what is wrong with the state. */
export function fromState(state: unknown): Float64Array {
  try {
    return parse(state);
  } catch (cause) {
    const reason = (cause as Error).message.slice(0, LONGEST_REASON);
    throw new Error(`Kalmonic cannot restore this state: ${reason}`, { cause });
  }
}

/** As `fromState`, but hosts that have nothing to restore pass nothing, null or an empty object. */
export function fromInitialState(state: unknown): Float64Array {
  const isBlank = state === undefined || state === null || (isRecord(state) && Object.keys(state).length === 0);
  return isBlank ? Float64Array.from(ROWS, (row) => numberOf(row, row.default)) : fromState(state);
}
