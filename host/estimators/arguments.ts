// Checks arguments, and copies arrays so that the caller may reuse them at once.
import { checkNumber, checkOptions } from '../../worklet/validation.js';
import type { Complex, ComplexLike, Signal } from './signals.js';

export const MAX_LENGTH = 2 ** 21;
/** Of harmonics or sinusoids, and of an autoregressive model. */
export const MAX_ORDER = 32;
/** Leaves room to square a value. */
export const MAX_MAGNITUDE = 1e100;
/** A period longer than any signal. */
const MIN_FREQUENCY = 1e-7;

export const whole = (name: string, value: unknown, min: number, max: number): number =>
  checkNumber(name, value, { kind: 'integer', unit: '', min, max });

export const ranged = (name: string, value: unknown, min: number, max: number, unit = ''): number =>
  checkNumber(name, value, { kind: 'continuous', unit, min, max });

export const cycles = (name: string, value: unknown, min = -0.5): number =>
  ranged(name, value, min, 0.5, 'cycles a sample');

/** A fundamental, which may be negative but not zero. */
export function fundamental(name: string, value: unknown): number {
  const frequency = cycles(name, value);
  if (Math.abs(frequency) >= MIN_FREQUENCY) return frequency;
  throw new RangeError(`${name} must be at least ${MIN_FREQUENCY} cycles a sample in size, not ${frequency}`);
}

/** The index of `value` among `choices`. Left out, it is the first. */
export function choice(name: string, value: unknown, choices: readonly string[]): number {
  const index = choices.indexOf((value ?? choices[0]) as string);
  if (index < 0) throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
  return index;
}

export type Settings = 'auto' | 'printed';

export const isPrinted = (settings: Settings | undefined): boolean =>
  choice('settings', settings, ['auto', 'printed']) === 1;

/** Throws unless `options` is an object with no keys but these. */
export function only<Options extends object>(options: Options, ...names: (keyof Options & string)[]): Options {
  checkOptions(options);
  const unknown = Object.keys(options).find((key) => !(names as string[]).includes(key));
  if (unknown === undefined) return options;
  throw new TypeError(`unknown option ${JSON.stringify(unknown)}; the options are ${names.join(', ')}`);
}

export const isArray = (value: unknown): value is ArrayLike<number> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

export function reals(name: string, values: ArrayLike<number>, minLength = 1, maxLength = MAX_LENGTH): Float64Array {
  if (!isArray(values)) throw new TypeError(`${name} must be an array of numbers`);
  const { length } = values;
  if (length < minLength || length > maxLength) {
    const fault = length === 0 ? 'empty' : length < minLength ? 'too short' : 'too long';
    throw new RangeError(`${name} is ${fault}: its length must be from ${minLength} to ${maxLength}, not ${length}`);
  }
  for (let n = 0; n < length; n++) {
    if (typeof values[n] !== 'number') throw new TypeError(`${name}[${n}] must be a number, not ${typeof values[n]}`);
    if (Math.abs(values[n]) <= MAX_MAGNITUDE) continue;
    throw new RangeError(`${name}[${n}] must be finite and within ±${MAX_MAGNITUDE}, not ${values[n]}`);
  }
  return new Float64Array(values);
}

export function sameLength(name: string, length: number, otherName: string, otherLength: number): void {
  if (length === otherLength) return;
  throw new RangeError(`${name} must have the same length as ${otherName}, ${otherLength}, not ${length}`);
}

/** Complex values. Real ones get zeros for their imaginary parts. */
export function complexes(name: string, values: Signal, minLength = 1, maxLength = MAX_LENGTH): Complex {
  if (isArray(values)) return { re: reals(name, values, minLength, maxLength), im: new Float64Array(values.length) };
  if (!isArray((values as ComplexLike | null)?.re))
    throw new TypeError(`${name} must be { re, im } or an array of numbers`);
  const re = reals(`${name}.re`, values.re, minLength, maxLength);
  if (isArray(values.im)) sameLength(`${name}.im`, values.im.length, `${name}.re`, re.length);
  return { re, im: reals(`${name}.im`, values.im, minLength, maxLength) };
}

/** The argument `signal`, and whether it is real. */
export function sound(signal: Signal, minLength = 1): [values: Complex | Float64Array, real: boolean] {
  return isArray(signal) ? [reals('signal', signal, minLength), true] : [complexes('signal', signal, minLength), false];
}
