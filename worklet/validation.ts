import {
  PARAMETERS,
  type KalmonicParameters,
  type NumberParameter,
  type Parameter,
  type ParameterChanges,
} from './parameters.js';

type Range = Pick<NumberParameter, 'kind' | 'unit' | 'min' | 'max'>;

/** A value as an error message quotes it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

const describeRange = ({ kind, unit, min, max }: Range): string =>
  `a ${kind === 'integer' ? 'whole ' : ''}number from ${min} to ${max}${unit && ` ${unit}`}`;

/** What a parameter accepts, worded to follow "must be". */
export function describeAllowed(parameter: Parameter): string {
  if (parameter.kind === 'choice') return `one of ${parameter.choices.join(', ')}`;
  return parameter.kind === 'switch' ? 'true or false' : describeRange(parameter);
}

/** Returns `value` if it lies in the range; otherwise throws an error that names it and the range. */
export function checkNumber(name: string, value: unknown, range: Range): number {
  const isNumber = typeof value === 'number';
  if (isNumber && value >= range.min && value <= range.max && (range.kind !== 'integer' || Number.isInteger(value))) {
    return value;
  }
  throw new (isNumber ? RangeError : TypeError)(`${name} must be ${describeRange(range)}, not ${shown(value)}`);
}

export const SAMPLE_RATE_RANGE = { kind: 'number', unit: 'Hz', min: 8000, max: 384000 } as const;

export function checkSampleRate(name: string, value: unknown): number {
  return checkNumber(name, value, SAMPLE_RATE_RANGE);
}

/** Throws unless `arrays` holds at most `most` channels of `frames` samples each. */
export function checkChannels(name: string, arrays: readonly Float32Array[], most: number, frames: number): void {
  if (!Array.isArray(arrays)) throw new TypeError(`${name} must be an array with one Float32Array a channel`);
  if (arrays.length > most) throw new RangeError(`${name} has ${arrays.length} channels; this engine takes ${most}`);
  for (let channel = 0; channel < arrays.length; channel++) {
    const array = arrays[channel];
    if (!ArrayBuffer.isView(array) || (array as Float32Array)[Symbol.toStringTag] !== 'Float32Array') {
      throw new TypeError(`${name}[${channel}] must be a Float32Array`);
    }
    const { length } = array as Float32Array;
    if (length !== frames) throw new RangeError(`${name}[${channel}] has ${length} samples, not ${frames}`);
  }
}

/** Returns `value` as the parameter holds it, or throws an error that says what it must be. */
export function checkValue(parameter: Parameter, value: unknown): unknown {
  const complaint = `${parameter.name} must be ${describeAllowed(parameter)}, not ${shown(value)}`;
  if (parameter.kind === 'switch') {
    if (typeof value === 'boolean') return value;
    throw new TypeError(complaint);
  }
  if (parameter.kind === 'choice') {
    const choice = typeof value === 'number' ? String(value) : value;
    if (parameter.choices.includes(choice as string)) return choice;
    throw new RangeError(complaint);
  }
  return checkNumber(parameter.name, value, parameter);
}

/** Throws unless `options` is an object that can hold options. */
export function checkOptions(options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`options must be an object, not ${Array.isArray(options) ? 'an array' : shown(options)}`);
  }
}

/** Returns `current` with `changes` applied, or throws for the first bad one. Undefined values are passed over. */
export function withChanges(current: Readonly<KalmonicParameters>, changes: ParameterChanges): KalmonicParameters {
  checkOptions(changes);
  const next = { ...current };
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) continue;
    const parameter = PARAMETERS.find((candidate) => candidate.name === name);
    if (!parameter) {
      const names = PARAMETERS.map((known) => known.name).join(', ');
      throw new TypeError(`unknown option ${shown(name)}; the parameters are ${names}`);
    }
    Object.assign(next, { [name]: checkValue(parameter, value) });
  }
  if (next.minPitch >= next.maxPitch) {
    throw new RangeError(`minPitch (${next.minPitch} Hz) must be below maxPitch (${next.maxPitch} Hz)`);
  }
  return next;
}
