import { checkNumber, checkOptions } from '../../worklet/validation.js';
import { parseRoot, type Naming } from './names.js';
import { TEMPERAMENTS, type Scale, type TemperamentName } from './temperaments.js';

/** Where the notes lie and how they are written. */
export interface TuningOptions extends Naming {
  /** The frequency of A4, from 220 to 880 Hz. Default 440. */
  a4: number;
  /** A built-in temperament, or a scale such as `parseScala` returns. Default `equal`. */
  temperament: TemperamentName | Scale;
  /** The sounding note on which the temperament is built, such as `C` or `Eb`. Default `C`. */
  root: string;
}

export const DEFAULT_TUNING: Readonly<TuningOptions> = {
  a4: 440,
  temperament: 'equal',
  root: 'C',
  names: 'letter',
  accidentals: 'auto',
  transposition: 0,
};

export const A4_RANGE = { kind: 'number', unit: 'Hz', min: 220, max: 880 } as const;
export const TRANSPOSITION_RANGE = { kind: 'integer', unit: 'semitones', min: -24, max: 24 } as const;
/** A hundred octaves either way: far past any real scale, and still exact to a millionth of a cent. */
export const DEGREE_RANGE = { kind: 'number', unit: 'cents', min: -120_000, max: 120_000 } as const;
export const MAX_DEGREES = 10_000;

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${JSON.stringify(value)}`);
}

export function checkScale(name: string, scale: Scale): void {
  if (typeof scale?.description !== 'string' || !Array.isArray(scale.cents) || scale.cents.length > MAX_DEGREES) {
    throw new TypeError(`${name} must have a description and an array of at most ${MAX_DEGREES} cents`);
  }
  for (const [index, cents] of scale.cents.entries()) checkNumber(`${name}.cents[${index}]`, cents, DEGREE_RANGE);
}

/** Returns `current` with `changes` applied. Undefined values are passed over, and an unknown name is an error. */
export function merged<Options extends object>(current: Readonly<Options>, changes: Partial<Options>): Options {
  checkOptions(changes);
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  for (const [name] of given) checkChoice('an option', name, Object.keys(current));
  return { ...current, ...Object.fromEntries(given) };
}

/** Fills in the defaults, or throws an error that names the first bad option. */
export function resolveTuning(given: Partial<TuningOptions>): TuningOptions {
  const options = merged(DEFAULT_TUNING, given);
  checkNumber('a4', options.a4, A4_RANGE);
  checkNumber('transposition', options.transposition, TRANSPOSITION_RANGE);
  checkChoice('names', options.names, ['letter', 'german', 'solfege']);
  checkChoice('accidentals', options.accidentals, ['auto', 'sharps', 'flats']);
  parseRoot(options.root);
  if (typeof options.temperament === 'object') checkScale('temperament', options.temperament);
  else checkChoice('temperament', options.temperament, Object.keys(TEMPERAMENTS));
  return options;
}
