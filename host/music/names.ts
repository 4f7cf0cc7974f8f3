import { spellingOf, type Spelling } from './spelling.js';

export const SEMITONES = 12;

/** The naturals in the order of the line of fifths, on which C is 0, G is 1 and F is −1. */
const LETTERS = ['F', 'C', 'G', 'D', 'A', 'E', 'B'];
const SYLLABLES = ['Fa', 'Do', 'Sol', 'Re', 'La', 'Mi', 'Si'];
const NATURAL_SEMITONES = [5, 0, 7, 2, 9, 4, 11];

/** How notes are written. None of it changes a frequency. */
export interface Naming {
  /** C D E with B, C D E with H, or Do Re Mi with Do fixed on C. Default `letter`. */
  names: 'letter' | 'german' | 'solfege';
  /** `auto` spells each note as the temperament has it, and with sharps where that is either way. Default `auto`. */
  accidentals: 'auto' | 'sharps' | 'flats';
  /** How many semitones the written note lies above the sounding one: 2 for a B♭ trumpet. Default 0. */
  transposition: number;
}

export interface NoteName {
  /** The written name without its octave, such as `C♯`, `Cis` or `Do♯`. */
  readonly name: string;
  /** The written octave, in scientific pitch notation: middle C is in octave 4. */
  readonly octave: number;
  /** Name and octave together, such as `C♯4`. */
  readonly label: string;
}

export const pitchClass = (midi: number): number => ((midi % SEMITONES) + SEMITONES) % SEMITONES;

/** Seven fifths up raise a note by a semitone, and seven semitones make a fifth. */
const SEVEN = 7;

function germanName(letter: string, sharps: number): string {
  if (letter === 'B' && sharps === -1) return 'B';
  const stem = letter === 'B' ? 'H' : letter;
  if (sharps >= 0) return stem + 'is'.repeat(sharps);
  return (stem + 'es'.repeat(-sharps)).replace(/^([AE])e/, '$1');
}

/** The written name of a sounding MIDI note. */
export function nameOf(midi: number, naming: Naming & Spelling): NoteName {
  const written = midi + naming.transposition;
  const flattest = spellingOf(naming, readRoot(naming.root).fifths);
  const fifths = flattest + pitchClass(SEVEN * written - flattest);
  const sharps = Math.floor((fifths + 1) / SEVEN);
  const natural = fifths + 1 - SEVEN * sharps;
  const signs = sharps < 0 ? '♭'.repeat(-sharps) : '♯'.repeat(sharps);
  const name =
    naming.names === 'german'
      ? germanName(LETTERS[natural], sharps)
      : (naming.names === 'letter' ? LETTERS : SYLLABLES)[natural] + signs;
  const octave = Math.floor((written - sharps) / SEMITONES) - 1;
  return { name, octave, label: `${name}${octave}` };
}

const NATURALS = new Map<string, number>([
  ...[LETTERS, SYLLABLES].flatMap((names) => names.map((name, index) => [name.toLowerCase(), index] as const)),
  ...Object.entries({ h: 6, ut: 1, so: 2, ré: 3, ti: 6 }),
]);
const SIGNS: Record<string, number> = {
  ...{ '#': 1, '♯': 1, is: 1, sharp: 1, x: 2, '𝄪': 2, '♮': 0 },
  ...{ b: -1, '♭': -1, es: -1, flat: -1, '𝄫': -2 },
};
const SIGN = new RegExp(Object.keys(SIGNS).join('|'), 'gu');
const NOTE = new RegExp(`^(${[...NATURALS.keys()].join('|')})((?:${SIGN.source}){0,3})(-?\\d{1,2})?$`, 'u');

interface Spelt {
  /** Above the C of its written octave. */
  semitones: number;
  fifths: number;
  octave?: string;
}

/** Reads `Eb2`, `f♯`, `Cis 4` or `Sol3`. A bare B is the English one. */
function readName(text: unknown): Spelt | undefined {
  if (typeof text !== 'string') return undefined;
  const plain = text.normalize('NFKC').toLowerCase().replace(/[−–]/, '-');
  // As, Es and Asas are short for Aes, Ees and Aeses.
  const match = NOTE.exec(plain.replace(/(?<!\d)\s|\s(?!\s*\d)/g, '').replace(/^([ae])s(?!h)(as)?/, unabridged));
  if (!match) return undefined;
  const natural = NATURALS.get(match[1]) as number;
  const sharps = (match[2].match(SIGN) ?? []).reduce((sum, sign) => sum + SIGNS[sign], 0);
  return { semitones: NATURAL_SEMITONES[natural] + sharps, fifths: natural - 1 + SEVEN * sharps, octave: match[3] };
}

const unabridged = (_: string, letter: string, twice?: string): string => `${letter}es${twice ? 'es' : ''}`;

/** The MIDI number of a name with an octave. An error calls the text `what`. */
export function parseNote(text: string, what = 'note'): number {
  const note = readName(text);
  if (note?.octave === undefined) {
    throw new RangeError(`${what} must be a note such as "E2", "Bb3", "Cis4" or "Sol3", not ${JSON.stringify(text)}`);
  }
  return note.semitones + SEMITONES * (Number(note.octave) + 1);
}

/** The sounding MIDI number of a label as `nameOf` writes it. */
export function parseLabel(text: string, { names, transposition }: Naming): number {
  const isGermanB = names === 'german' && /^\s*b\s*[-−–\d]/i.test(text);
  return parseNote(text) - transposition - (isGermanB ? 1 : 0);
}

function readRoot(text: string): Spelt {
  const note = readName(text);
  if (!note || note.octave !== undefined) {
    throw new RangeError(`root must be a letter name such as "C" or "Eb", not ${JSON.stringify(text)}`);
  }
  return note;
}

/** The pitch class of a temperament's root, which is a name without an octave. */
export const parseRoot = (text: string): number => pitchClass(readRoot(text).semitones);
