import { checkNumber } from '../../worklet/validation.js';
import { toCents } from '../util/cents.js';
import { parseLabel, parseNote } from './names.js';
import { checkChoice, type TuningOptions } from './options.js';
import { Tuning, type Note } from './tuning.js';

const FREQUENCY_RANGE = { kind: 'number', unit: 'Hz', min: 1, max: 100_000 } as const;
const MIDI_RANGE = { kind: 'integer', unit: '', min: 0, max: 127 } as const;

export interface NearestNote extends Note {
  /** How far the given frequency lies above the note. */
  readonly cents: number;
}

/** The note nearest to a frequency in Hz. A reading's 0, which means no pitch, is an error. */
export function nearestNote(frequency: number, options?: Partial<TuningOptions>): NearestNote {
  const note = new Tuning(options).nearest(checkNumber('frequency', frequency, FREQUENCY_RANGE));
  return { ...note, cents: toCents(frequency / note.frequency) };
}

/**
 * The frequency in Hz of a sounding note, given as a MIDI number or as a name such as `Bb3`, `Cis4` or `Sol3`. B is the
 * English one. With `'written'`, a name is read as `nearestNote` writes it instead: transposed, and in German B is B♭.
 */
export function noteFrequency(note: number | string, options?: Partial<TuningOptions>, as?: 'written'): number {
  const tuning = new Tuning(options);
  if (as !== undefined) checkChoice('the third argument', as, ['written']);
  if (typeof note !== 'string') return tuning.note(checkNumber('note', note, MIDI_RANGE)).frequency;
  return tuning.note(as ? parseLabel(note, tuning.options) : parseNote(note)).frequency;
}
